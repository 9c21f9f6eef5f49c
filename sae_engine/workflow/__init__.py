"""Open, guess, check, run: the steps that every front end takes, and the examples."""

from sae_engine.workflow.adding_areas import read_tables, with_areas_of, with_tables, without_areas
from sae_engine.workflow.answering import open_queries, with_answer, without_answer
from sae_engine.workflow.artificial import generate
from sae_engine.workflow.carrying import carry_settings, carry_to_job, for_the_window
from sae_engine.workflow.checking import Check, check
from sae_engine.workflow.defaults import (
    carried_on,
    guess_study,
    switch_job,
    take_on,
    with_more,
    with_y,
    without_idle_rivals,
)
from sae_engine.workflow.district import is_invented, retranslated
from sae_engine.workflow.examples import EXAMPLES, Example
from sae_engine.workflow.following import (
    can_go_on,
    goes_with,
    next_season,
    on_newer_list,
    receiving,
)
from sae_engine.workflow.handing_over import opening_pages, pages_of
from sae_engine.workflow.mapping import remapped, with_borrowing, with_boundaries
from sae_engine.workflow.opening import open_file, open_together, returns_of
from sae_engine.workflow.relisting import is_list_of, names_every_unit, with_list
from sae_engine.workflow.running import run_study
from sae_engine.workflow.season import (
    field_reply,
    has_example_returns,
    is_season,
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
