"""Which rows are the header, which are units, and which are totals."""
