"""One reader for each thing that a row of the main table can be."""
