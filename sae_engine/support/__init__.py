"""Arrays, caching, progress, names, messages and whole-file writes: no statistics."""

from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.language import (
    Voice,
    choose_voice,
    digits,
    language_codes,
    language_name,
    later,
    speaking,
    tr,
    tr_count,
    voice,
)
from sae_engine.support.names import name_key, natural_key, near_matches, tidy
from sae_engine.support.problems import InputError, Problem
from sae_engine.support.progress import CancelledError, Watch
from sae_engine.support.whole_files import replacing
from sae_engine.support.wording import as_typed, listing, quoted, shortened

__all__ = [
    "CancelledError",
    "Flags",
    "Floats",
    "InputError",
    "Ints",
    "Problem",
    "Voice",
    "Watch",
    "as_typed",
    "choose_voice",
    "digits",
    "language_codes",
    "language_name",
    "later",
    "listing",
    "name_key",
    "natural_key",
    "near_matches",
    "quoted",
    "replacing",
    "shortened",
    "speaking",
    "tidy",
    "tr",
    "tr_count",
    "voice",
]
