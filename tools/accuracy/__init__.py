"""Measures the methods on real populations."""
