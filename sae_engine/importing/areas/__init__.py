"""The formats of boundary files, each read into features."""
