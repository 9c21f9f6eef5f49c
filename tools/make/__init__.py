"""Writes the files that are kept with the source: catalogues, example data and pictures."""
