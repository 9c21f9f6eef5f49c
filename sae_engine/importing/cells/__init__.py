"""A file's cells as they stand, with the limits and choices under which they are read."""
