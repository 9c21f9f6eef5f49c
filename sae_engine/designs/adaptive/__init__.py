"""Adaptive cluster sampling on a grid."""
