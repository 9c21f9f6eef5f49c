"""How the estimators do once the domains are added up."""

from sae_engine.core.report import Listing, Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.parts import filled, number, stacked, text


def larger_section(comparison: Comparison) -> Section | None:
    """Errors, coverage and flags for the whole and for each larger area."""
    parts = []
    for key, level in reversed(comparison.larger.items()):
        rows = LongForm(level)
        *keys, area = rows.keys()
        words = ["The whole" if key == WHOLE_LEVEL else key] * len(level.entries)
        parts.append(
            (
                rows.by_entry("level", "Level", words),
                text("domain", "Area", area.values),
                *keys,
                number("srse", "Typical error (SRSE %)", rows.measure("srse"), "percent"),
                number("arb", "Bias (ARB %)", rows.measure("arb"), "percent"),
                number("coverage", "Coverage", rows.measure("coverage"), "share"),
                number("published", "Flagged Publish", rows.measure("published"), "share"),
            )
        )
    if not parts:
        return None
    return Section(
        "Larger areas",
        tables=(Listing("Errors in larger areas", filled(stacked(parts)), frozen=2),),
    )
