"""A job's numbers made into a report."""
