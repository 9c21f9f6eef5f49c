"""Open, guess, check, run: the steps that every front end takes, and the examples."""

from sae_engine.workflow.artificial import generate
from sae_engine.workflow.carrying import carry_settings, carry_to_job, with_coverage
from sae_engine.workflow.checking import Check, check
from sae_engine.workflow.examples import EXAMPLES, Example
from sae_engine.workflow.guessing import guess_study, take_on
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.running import run_study

__all__ = [
    "EXAMPLES",
    "Check",
    "Example",
    "carry_settings",
    "carry_to_job",
    "check",
    "generate",
    "guess_study",
    "open_file",
    "run_study",
    "take_on",
    "with_coverage",
]
