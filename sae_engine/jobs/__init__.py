"""The three jobs, up to their numbers: compare, draw and estimate."""
