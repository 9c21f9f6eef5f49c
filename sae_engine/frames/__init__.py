"""From clean tables and a study's columns to a population, or to a field sample."""

from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import READERS, reader_of

__all__ = [
    "READERS",
    "Inputs",
    "reader_of",
]
