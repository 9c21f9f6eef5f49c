"""The bulletin on paper: laid out in pages, previewed, printed and saved as PDF."""

from sae_gui.bulletin.output import write_pdf

__all__ = ["write_pdf"]
