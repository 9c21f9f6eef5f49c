"""Arrays, caching, progress, names, messages, paths and whole-file writes: no statistics."""

from sae_engine.support.arrays import Flags, Floats, Ints, finite, sum_by
from sae_engine.support.caching import Memo, lazy
from sae_engine.support.language import (
    Locale,
    choose_locale,
    current_locale,
    digits,
    in_locale,
    inflected,
    language_codes,
    language_name,
    later,
    tr,
    tr_count,
)
from sae_engine.support.names import name_key, natural_key, near_matches, tidy
from sae_engine.support.paths import matching, only_match, resolved
from sae_engine.support.problems import InputError, Problem
from sae_engine.support.progress import CancelledError, Watch, part_of, unwatched
from sae_engine.support.streams import command_streams
from sae_engine.support.whole_files import all_or_none, replacing
from sae_engine.support.wording import (
    as_typed,
    counted,
    either,
    listing,
    named,
    quoted,
    sentences,
    shortened,
)
