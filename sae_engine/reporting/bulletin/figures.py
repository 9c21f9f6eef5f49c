"""The bulletin's table: areas under their larger areas, and a grand total."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sae_engine.core.bulletin import Head, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.findings import AreaFigures, Findings, Scale
from sae_engine.core.nouns import Noun, Nouns, spoken_unit
from sae_engine.core.reasons import CAUTION, FLAG_WORDS, PUBLISH, WITHHOLD
from sae_engine.core.study import Extent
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


def since_name(findings: Findings) -> str:
    """The season that changes are from."""
    return findings.since or tr("last season")


def last_season(figures: AreaFigures, at: int, revised: bool) -> PrintedCell:
    """A sample's is rounded like this season's; a census only to its decimals."""
    shown = not np.isnan(figures.estimate[at])
    if revised and shown:
        half = float(figures.upper[at] - figures.lower[at]) / 2
        return rounded(figures.last[at], supported_place(float(figures.estimate[at]), half))
    return rounded(figures.last[at], -interval(figures, at)[0].decimals if shown else 0)


def changes(figures: AreaFigures) -> Ints:
    """1 or -1 where a figure marked Publish has clearly risen or fallen; else 0.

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


class Beside(NamedTuple):
    """The further columns that all of a bulletin's tables have."""

    last: bool
    product: bool
    revised: bool = False


def figure_heading(findings: Findings, unit: str, scale: Scale | None = None) -> str:
    """What the figures are, for a column or a legend."""
    scale = scale or findings.scale
    measure = {
        "total": tr("Estimate"),
        "share": tr("Share"),
        "rate": tr("Yield" if findings.extent and findings.extent.production else "Estimate"),
        "mean": tr("Mean per {unit}", unit=findings.nouns.unit.one),
    }[scale]
    return _with_unit(measure, "%" if scale == "share" else unit)


def figures_table(findings: Findings, title: str, unit: str, beside: Beside) -> PrintedTable:
    """One table for every level."""
    nouns, domains = findings.nouns, findings.levels[0]
    larger = [level_noun(level, nouns).heading for level in reversed(findings.levels[1:])]
    names, heading = " / ".join([*larger, nouns.area.heading]), figure_heading(findings, unit)
    lines = list(_lines(findings, len(findings.levels) - 1, np.arange(len(domains.names)), beside))
    if findings.whole and len(domains.names) > 1:
        entries = _entries(findings.whole, 0, beside, changes(findings.whole))
        lines.append(PrintedRow((PrintedCell(tr("Overall")), *entries), "whole"))
    heads = _heads(findings, names, heading, beside)
    if findings.sampling is None:  # A table of ready estimates does not tell the sample.
        heads = heads[:1] + heads[2:]
        lines = [line._replace(entries=line.entries[:1] + line.entries[2:]) for line in lines]
    return PrintedTable(title, heads, tuple(lines), tuple(_footnotes(findings)))


def groups_table(findings: Findings, title: str, unit: str, beside: Beside) -> PrintedTable:
    """The whole's figure for each group, under the name of its column."""
    heads = _heads(findings, tr("Group"), figure_heading(findings, unit, findings.per_unit), beside)
    lines = []
    for figures in (each.figures for each in findings.groups):
        if findings.groups[1:]:
            blanks = [PrintedCell()] * (len(heads) - 1)
            lines.append(PrintedRow((PrintedCell(figures.level), *blanks), "group"))
        for at, name in enumerate(figures.names):
            entries = PrintedCell(name), *_entries(figures, at, beside, changes(figures))
            lines.append(PrintedRow(entries, "area", int(bool(findings.groups[1:]))))
    note = tr("Each group's figure is that of its own sample, over all the areas together.")
    flags = np.concatenate([each.figures.flag for each in findings.groups])
    return PrintedTable(title, heads, tuple(lines), (*_marks(findings, flags, False), note))


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({spoken_unit(unit)})" if unit else title


def _heads(findings: Findings, names: str, heading: str, beside: Beside) -> tuple[Head, ...]:
    extent = findings.extent or Extent("")
    land, product = (
        (tr("Crop area"), tr("Production")) if extent.production else (tr("Extent"), tr("Total"))
    )
    before = findings.since or tr("Last season")
    before = tr("{season}, as revised", season=before) if beside.revised else before
    ends = Head(tr("95% interval: from"), 1.3), Head(tr("95% interval: to"), 1.3)
    if beside.product:
        ends = Head(tr("95%: from"), 0.9), Head(tr("95%: to"), 0.9)
    return (
        Head(names, 2.3, numeric=False),
        Head(tr("Sample ({units})", units=findings.nouns.unit.many), 1.15),
        *[Head(_with_unit(land, extent.unit), 1.15)] * beside.product,
        Head(heading, 1.05 if beside.product else 1.2),
        *ends,
        *(Head(_with_unit(product, extent.product), 1.6), *(e._replace(share=1.5) for e in ends))
        * beside.product,
        *(Head(before, 1), Head(tr("Change"), 0.9)) * beside.last,
        Head(tr("Flag"), 1.35 + 0.35 * beside.product, numeric=False),
    )


def _lines(findings: Findings, height: int, domains: Ints, beside: Beside) -> Iterator[PrintedRow]:
    """The areas of one level that hold these domains, each followed by what lies in it."""
    level, depth = findings.levels[height], len(findings.levels) - 1 - height
    moved = changes(level)
    for at in np.unique(level.holds[domains]).tolist():
        entries = PrintedCell(level.names[at]), *_entries(level, at, beside, moved)
        yield PrintedRow(entries, "group" if height else "area", depth)
        if height:
            yield from _lines(findings, height - 1, domains[level.holds[domains] == at], beside)


def _entries(figures: AreaFigures, at: int, beside: Beside, moved: Ints) -> tuple[PrintedCell, ...]:
    flag, reported, listed = figures.flag[at], figures.reported[at], figures.listed[at]
    sample, extent, product = rounded(reported, 0), PrintedCell(), (*[PrintedCell()] * 3,)
    if sample.text and not np.isnan(listed):
        sample = PrintedCell(f"{sample.text} / {digits(listed, ',.0f')}")
    if figures.product and figures.extent is not None:
        small = np.nanmax(figures.extent, initial=0) < 100
        extent, product = (
            rounded(figures.extent[at], -1 if small else 0),
            _shown(figures.product, at),
        )
        flag = max(flag, figures.product.flag[at] % WITHHOLD)
    return (
        sample,
        *[extent] * beside.product,
        *_shown(figures, at),
        *product * beside.product,
        *(
            last_season(figures, at, beside.revised),
            change(figures, at) if moved[at] else PrintedCell(),
        )
        * beside.last,
        PrintedCell(tr(FLAG_WORDS[flag]) + ("", " *", " †")[flag]),
    )


def _shown(figures: AreaFigures, at: int) -> tuple[PrintedCell, ...]:
    return (PrintedCell(DASH),) * 3 if figures.flag[at] == WITHHOLD else interval(figures, at)


def _marks(findings: Findings, flags: Ints, included: bool) -> Iterator[str]:
    if CAUTION in flags:
        yield "* " + tr(
            "Use with caution: the interval is wide, the sample is small or incomplete, or a check "
            "is still open."
        )
    if WITHHOLD in flags:
        words = tr(
            "A dash is a figure that is withheld: it is too uncertain, or would disclose one "
            "{unit}'s value. It is not zero.",
            unit=findings.nouns.unit.one,
        )
        above = tr("The larger areas' figures include it.") * included
        yield f"† {words} {above}".strip()


def _footnotes(findings: Findings) -> Iterator[str]:
    levels, notes = [*findings.levels, *filter(None, [findings.whole])], []
    flags = [each.flag for level in levels for each in (level, level.product) if each]
    yield from _marks(findings, np.concatenate(flags), len(levels) > 1)
    if not np.isnan(levels[0].listed + levels[0].reported).all():
        notes.append(tr("Sample: the number that reported, out of all on the list."))
    if (levels[0].last > 0).any():
        notes.append(
            tr("A change is given only for a figure marked Publish, and where it is clear.")
        )
    if findings.revised and (levels[0].last > 0).any():
        words = tr(
            "{season} is revised with this season's sample, on the present list.",
            season=since_name(findings),
        )
        notes.append(words[0].upper() + words[1:])
    notes.append(tr("Figures are rounded to what their error supports."))
    if findings.extent and len(levels) > 1:
        notes.append(
            tr("The totals add up before rounding, and larger areas weigh by their extents.")
        )
    elif findings.scale == "total" and len(levels) > 1:
        notes.append(tr("They add up before rounding."))
    yield " ".join(notes)
