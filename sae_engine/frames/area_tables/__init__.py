"""Tables with a row for each area, joined to the main table."""
