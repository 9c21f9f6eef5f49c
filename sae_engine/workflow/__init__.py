"""Open, guess, check, run: the steps that every front end takes, and the examples."""

from sae_engine.workflow.answering import open_queries, with_answer, without_answer
from sae_engine.workflow.artificial import generate
from sae_engine.workflow.carrying import carry_settings, carry_to_job, for_the_window
from sae_engine.workflow.checking import Check, check
from sae_engine.workflow.district import is_invented, retranslated
from sae_engine.workflow.examples import EXAMPLES, Example
from sae_engine.workflow.guessing import (
    carried_on,
    guess_study,
    take_on,
    with_clusters,
    with_more,
    with_y,
    without_idle_rivals,
)
from sae_engine.workflow.handing_over import opening_pages, pages_of
from sae_engine.workflow.mapping import remapped, with_borrowing, with_boundaries
from sae_engine.workflow.opening import open_file, open_together, returns_of
from sae_engine.workflow.running import run_study
from sae_engine.workflow.season import (
    field_reply,
    has_example_returns,
    is_season,
    season_drawn,
    season_estimated,
    with_example_returns,
)
from sae_engine.workflow.sheets import (
    LooseSheetError,
    add_sheets,
    awaiting_returns,
    changed_files,
    is_drawn,
    reloaded,
)

__all__ = [
    "EXAMPLES",
    "Check",
    "Example",
    "LooseSheetError",
    "add_sheets",
    "awaiting_returns",
    "carried_on",
    "carry_settings",
    "carry_to_job",
    "changed_files",
    "check",
    "field_reply",
    "for_the_window",
    "generate",
    "guess_study",
    "has_example_returns",
    "is_drawn",
    "is_invented",
    "is_season",
    "open_file",
    "open_queries",
    "open_together",
    "opening_pages",
    "pages_of",
    "reloaded",
    "remapped",
    "retranslated",
    "returns_of",
    "run_study",
    "season_drawn",
    "season_estimated",
    "take_on",
    "with_answer",
    "with_borrowing",
    "with_boundaries",
    "with_clusters",
    "with_example_returns",
    "with_more",
    "with_y",
    "without_answer",
    "without_idle_rivals",
]
