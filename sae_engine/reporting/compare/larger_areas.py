"""How the estimators do once the domains are added up."""

from sae_engine.core.report import Listing, Section
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.parts import filled, number, stacked, text
from sae_engine.support import tr


def larger_section(comparison: Comparison) -> Section | None:
    """Errors, coverage and flags for the whole and for each larger area."""
    parts = []
    for key, level in reversed(comparison.larger.items()):
        rows = LongForm(level)
        *keys, area = rows.keys()
        words = [tr("Overall") if key == WHOLE_LEVEL else key] * len(level.entries)
        parts.append(
            (
                rows.by_entry("level", tr("Level"), words),
                text("domain", tr("Area"), area.values),
                *keys,
                number("srse", tr("Typical error (SRSE %)"), rows.measure("srse"), "percent"),
                number("arb", tr("Bias (ARB %)"), rows.measure("arb"), "percent"),
                number("coverage", tr("Coverage"), rows.measure("coverage"), "share"),
                number("published", tr("Flagged Publish"), rows.measure("published"), "share"),
            )
        )
    if not parts:
        return None
    return Section(
        tr("Larger areas"),
        tables=(Listing(tr("Errors in larger areas"), filled(stacked(parts)), frozen=2),),
    )
