"""The bulletin's table: areas under their larger areas, and a grand total."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.bulletin import Head, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.findings import AreaFigures, Findings
from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.reasons import CAUTION, PUBLISH, WITHHOLD
from sae_engine.support import Ints, digits, tr
from sae_engine.support.rounding import at_place, supported_place

DASH = "–"


def rounded(value: float, place: int) -> PrintedCell:
    """A number to a power of ten; empty if there is none."""
    if np.isnan(value):
        return PrintedCell()
    return PrintedCell(at_place(value, place), round(float(value), -place) + 0.0, max(-place, 0))


def interval(figures: AreaFigures, at: int) -> tuple[PrintedCell, PrintedCell, PrintedCell]:
    """An area's figure and the ends of its interval, all to the digit that its error supports."""
    estimate, lower, upper = (
        float(values[at]) for values in (figures.estimate, figures.lower, figures.upper)
    )
    place = supported_place(estimate, (upper - lower) / 2)
    return rounded(estimate, place), rounded(lower, place), rounded(upper, place)


def last_season(figures: AreaFigures, at: int) -> PrintedCell:
    """Last season's figure, which is exact, to a whole number or to this season's decimals."""
    shown = not np.isnan(figures.estimate[at])
    return rounded(figures.last[at], -interval(figures, at)[0].decimals if shown else 0)


def changes(figures: AreaFigures) -> Ints:
    """1 or -1 where a reliable figure has clearly risen or fallen; else 0.

    Results that were saved before that was worked out for them go by the interval, as they did.
    """
    if figures.changes is not None:
        return figures.changes * (figures.last > 0)
    sure = (figures.flag == PUBLISH) & (figures.last > 0)
    return np.select(
        [sure & (figures.last < figures.lower), sure & (figures.last > figures.upper)], [1, -1]
    )


def change(figures: AreaFigures, at: int) -> PrintedCell:
    """The change since last season, as a percentage."""
    last = figures.last[at]
    percent = 100 * (figures.estimate[at] - last) / last
    entry = rounded(percent, -int(abs(percent) < 0.95))
    return entry._replace(text=f"{'+' * int(percent > 0)}{entry.text}%", percent=True)


def level_noun(level: AreaFigures, nouns: Nouns) -> Noun:
    """What the areas of a larger level are called."""
    return nouns.of(level.level) or Noun(level.level)


def figure_heading(findings: Findings, unit: str) -> str:
    """What the figures are, for a column or a legend."""
    measure = {
        "total": tr("Estimate"),
        "share": tr("Share"),
        "rate": tr("Estimate"),
        "mean": tr("Mean per {unit}", unit=findings.nouns.unit.one),
    }[findings.scale]
    return f"{measure} ({unit})" if unit else measure


def figures_table(findings: Findings, title: str, unit: str, with_last: bool) -> PrintedTable:
    """One table for every level. `with_last` gives it the columns for last season."""
    nouns, domains = findings.nouns, findings.levels[0]
    larger = [level_noun(level, nouns).heading for level in reversed(findings.levels[1:])]
    heads: tuple[Head, ...] = (
        Head(" / ".join([*larger, nouns.area.heading]), 2.3, numeric=False),
        Head(tr("Sample ({units})", units=nouns.unit.many), 1.15),
        Head(figure_heading(findings, unit), 1.2),
        Head(tr("95% range: from"), 1.1),
        Head(tr("95% range: to"), 1.1),
        *(Head(tr("Last season"), 1), Head(tr("Change"), 0.9)) * with_last,
        Head(tr("Reliability"), 1.35, numeric=False),
    )
    lines = list(
        _lines(findings, len(findings.levels) - 1, np.arange(len(domains.names)), with_last)
    )
    if findings.whole and len(domains.names) > 1:
        name = tr("Grand total") if findings.scale == "total" else tr("Overall")
        entries = _entries(findings.whole, 0, with_last, changes(findings.whole))
        lines.append(PrintedRow((PrintedCell(name), *entries), "whole"))
    if findings.sampling is None:  # A table of ready estimates does not tell the sample.
        heads = heads[:1] + heads[2:]
        lines = [line._replace(entries=line.entries[:1] + line.entries[2:]) for line in lines]
    return PrintedTable(title, heads, tuple(lines), tuple(_footnotes(findings)))


def _lines(findings: Findings, height: int, domains: Ints, with_last: bool) -> Iterator[PrintedRow]:
    """The areas of one level that hold these domains, each followed by what lies in it."""
    level, depth = findings.levels[height], len(findings.levels) - 1 - height
    moved = changes(level)
    for at in np.unique(level.holds[domains]).tolist():
        entries = PrintedCell(level.names[at]), *_entries(level, at, with_last, moved)
        yield PrintedRow(entries, "group" if height else "area", depth)
        if height:
            yield from _lines(findings, height - 1, domains[level.holds[domains] == at], with_last)


def _entries(
    figures: AreaFigures, at: int, with_last: bool, moved: Ints
) -> tuple[PrintedCell, ...]:
    flag, reported, listed = figures.flag[at], figures.reported[at], figures.listed[at]
    sample = rounded(reported, 0)
    if sample.text and not np.isnan(listed):
        sample = PrintedCell(f"{sample.text} / {digits(listed, ',.0f')}")
    shown = flag != WITHHOLD
    word = (tr("Reliable"), tr("Caution") + " *", tr("Withheld") + " †")[flag]
    return (
        sample,
        *(interval(figures, at) if shown else [PrintedCell(DASH)] * 3),
        *(last_season(figures, at), change(figures, at) if moved[at] else PrintedCell())
        * with_last,
        PrintedCell(word),
    )


def _footnotes(findings: Findings) -> Iterator[str]:
    levels = [*findings.levels, *filter(None, [findings.whole])]
    flags, nouns = np.concatenate([level.flag for level in levels]), findings.nouns
    if CAUTION in flags:
        yield "* " + tr(
            "Use with caution: the range is wide, the sample is small or incomplete, or a check "
            "is still open."
        )
    if WITHHOLD in flags:
        words = tr(
            "A dash is a figure that is withheld: it is too uncertain, or would disclose one "
            "{unit}'s value. It is not zero.",
            unit=nouns.unit.one,
        )
        included = tr("The larger areas' figures include it.") if len(levels) > 1 else ""
        yield f"† {words} {included}".strip()
    notes = []
    if not np.isnan(levels[0].listed + levels[0].reported).all():
        notes.append(tr("Sample: the number that reported, out of all on the list."))
    if (levels[0].last > 0).any():
        notes.append(
            tr("A change is given only where it is clearly larger than a reliable figure's error.")
        )
    notes.append(tr("Figures are rounded to what their error supports."))
    if findings.scale == "total" and len(levels) > 1:
        notes.append(tr("They add up before rounding."))
    yield " ".join(notes)
