"""From clean tables and a study's columns to a population, or to a field sample."""

from sae_engine.frames.adjacency import unmatched_words
from sae_engine.frames.fitting import fitted_to
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.matching import Match, matched, paired
from sae_engine.frames.shapes.guesses import is_last_season
from sae_engine.frames.shapes.registry import READERS, reader_of
from sae_engine.frames.variables import (
    categories_in,
    counted_category,
    fitting_columns,
    is_categorical,
    with_factors_apart,
    y_names,
)

__all__ = [
    "READERS",
    "Inputs",
    "Match",
    "categories_in",
    "counted_category",
    "fitted_to",
    "fitting_columns",
    "is_categorical",
    "is_last_season",
    "matched",
    "paired",
    "reader_of",
    "unmatched_words",
    "with_factors_apart",
    "y_names",
]
