"""The window of SAE Workbench."""
