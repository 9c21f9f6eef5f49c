"""The product's version, written into every report and saved study."""

__version__ = "1.2.0"
