"""From clean tables and a study's columns to a population, or to a field sample."""
