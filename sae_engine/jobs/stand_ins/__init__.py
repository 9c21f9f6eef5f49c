"""Populations that are made up from a sample, for Compare where there is no census."""
