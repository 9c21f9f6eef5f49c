"""From clean tables and a study's columns to a population, or to a field sample."""

from sae_engine.frames.adjacency import unmatched_words
from sae_engine.frames.answers import answers_in, categories_in, is_categorical
from sae_engine.frames.area_tables.pairing import AreaMatch
from sae_engine.frames.inputs import Inputs, values_to_ask_for, with_asked_rows
from sae_engine.frames.matching import Match, matched, paired
from sae_engine.frames.shapes.registry import READERS, reader_of
from sae_engine.frames.variables import fitting_columns, settings_of, y_names
