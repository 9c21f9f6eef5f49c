"""The report of field estimates."""
