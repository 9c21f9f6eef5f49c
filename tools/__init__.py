"""Set-up, packaging and measuring. Not part of the installed application."""
