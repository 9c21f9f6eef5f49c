"""Compare: simulate, measure and rank."""
