"""Measures speed."""

WORDS = ("simulation", "further_models", "survey", "groups", "importing", "window")
