"""Small area estimation: compare designs, draw a sample, estimate."""
