"""The preview of a file, with the controls for how it is read."""

from sae_gui.importing.view import ImportView

__all__ = ["ImportView"]
