"""A panel for each step of a study, and one for its results."""
