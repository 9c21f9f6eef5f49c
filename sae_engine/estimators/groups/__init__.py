"""Figures for groups that cut across the areas: direct in `cells`, and borrowed in `split`."""
