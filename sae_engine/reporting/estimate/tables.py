"""The table of figures, laid out for readers and for programs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from sae_engine.core.figures import YARDSTICK, FigureTable, Intervals
from sae_engine.core.nouns import Nouns
from sae_engine.core.reasons import FLAG_WORDS, FLAGS, Reason
from sae_engine.core.report import BAD, CAUTION, GOOD, Column, Listing
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.estimate.words import mean_word, per_unit, total_word, with_unit
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support import Ints, finite, later, name_key, tr

FLAG_TONES = np.array([GOOD, CAUTION, BAD])
FOR_THE_OFFICE = later("Figures marked Withhold are for the office's own use only.")
LEFT_BLANK = later(
    "Figures that are withheld, or that are a single unit's own, are left blank. The others "
    "are rounded to what their error supports."
)
_CV = later("The root of the MSE, as a percentage of the estimate.")
_MARGIN = later("How far the 95% interval reaches on its longer side.")
_EFFECT = later("The direct variance, over that of a simple random sample of as many units.")
_TOTAL_ERROR = later("N is estimated too, so a total is less sure than its mean.")


def domain_table(estimation: Estimation, figures: FigureTable, nouns: Nouns, note: str) -> Listing:
    """The first estimator's figures. `note` is a `later` text on the withheld ones."""
    rows, note = figures.at(), f"{estimation.fits[0].plan.label}. {tr(note)}"
    if (rows.lower < rows.floor).any():
        note += " " + tr(
            "No value was negative, so intervals are shown from 0 where they reach below it."
        )
    names, columns = (
        text("domain", nouns.area.heading, rows.area),
        figure_columns(estimation, rows, nouns),
    )
    title = tr("Estimates of {name}", name=estimation.target.name)
    return Listing(title, (names, *filled(columns)), note)


def larger_table(estimation: Estimation, figures: FigureTable, nouns: Nouns) -> Listing:
    """The same for the whole and for each larger area."""
    rows = FigureTable.joined([figures.at(key) for key in reversed(estimation.levels) if key])
    note = tr(
        "Each is the sum of the areas in it, withheld ones included, with an error of its own."
    )
    columns = (*area_columns(rows), *figure_columns(estimation, rows, nouns))
    title = tr("{name} in larger areas", name=estimation.target.name)
    return Listing(title, filled(columns), note, frozen=2)


def area_columns(rows: FigureTable, domains: str = "") -> tuple[Column, Column]:
    """Each row's level and area."""
    words = {"": domains, WHOLE_LEVEL: tr("Overall")}
    levels = (words.get(key, key) for key in rows.level)
    return text("level", tr("Level"), levels), text(
        "domain", tr("Name" if (rows.extent >= 0).any() else "Area"), rows.area
    )


def flag_column(flags: Ints, key: str = "flag", title: str = "") -> Column:
    """Release flags in words and colours."""
    words = texts(map(tr, FLAG_WORDS))[flags]
    return text(key, title or tr("Flag"), words, tones=FLAG_TONES[flags])


def figure_columns(estimation: Estimation, rows: FigureTable, nouns: Nouns) -> tuple[Column, ...]:
    """The figure that matters comes first. Each figure is followed by its own interval."""
    block, summed = estimation.sample.block, estimation.has_totals
    doubted = any("totals" in each.holds for each in estimation.questions)
    times, grouped = estimation.target.times, bool(rows.by.any())
    own_error = summed and ((block.known.estimated and not times) or doubted or grouped)
    keys, word, total = ("estimate", "lower", "upper"), tr(mean_word(estimation)), []
    mean = _with_interval(keys, word, rows.on("mean"), summed, estimation.target.unit * bool(times))
    if per_unit(estimation) == "share":
        mean = [replace(each, kind="share") for each in mean]
    if summed:
        keys, word = ("total", "total_lower", "total_upper"), tr(total_word(estimation))
        total = _with_interval(keys, word, rows.on("total"), True, times.product if times else "")
    if own_error:
        total += [
            number(
                "total_cv", tr("Total's error (CV %)"), rows.total_cv, "percent", tr(_TOTAL_ERROR)
            ),
            flag_column(rows.total_flag, "total_flag", tr("Total's flag")),
        ]
    first, second = (
        (total, mean)
        if estimation.scale == "total" and (estimation.target.report or not own_error)
        else (mean, total)
    )
    if times and not grouped:
        title = with_unit(tr("Crop area") if times.production else tr("Extent"), times.unit)
        first = [number("extent", title, rows.extent), mean[0], total[0]]
        second = [*mean[1:], *total[1:]]
    weighted = block.layout.clusters is not None or block.weights_given
    faults = rows.reasons + rows.total_reasons if own_error else rows.reasons
    return (
        *_counts(rows, nouns, block.known.estimated),
        *first,
        number("cv", tr("Error (CV %)"), rows.cv, "percent", tr(_CV)),
        _margin(rows, estimation.sample.is_share),
        flag_column(rows.flag),
        *second,
        *[number("deff", tr("Design effect"), rows.effect.round(2), help=tr(_EFFECT))] * weighted,
        text("why", tr("Why not Publish"), map(cache(_why), faults)),
        text("cure", tr("What would cure it"), map(cache(_cure), faults)),
    )


def _why(faults: tuple[Reason, ...]) -> str:
    return " ".join(dict.fromkeys(reason.why for reason in faults))


def _cure(faults: tuple[Reason, ...]) -> str:
    return faults[0].cure if faults else ""


def _margin(rows: FigureTable, in_points: bool) -> Column:
    """The ± figure: in percentage points for a share, and else as a percentage of the estimate."""
    if in_points:
        return number(
            "margin", tr("Margin (± points)"), (100 * rows.reach).round(1), "percent", tr(_MARGIN)
        )
    return number("margin", tr("Margin (± %)"), finite(100 * rows.reach), "percent", tr(_MARGIN))


def _with_interval(
    keys: Sequence[str], title: str, own: Intervals, named: bool, unit: str
) -> list[Column]:
    """A figure and the ends of its interval, which are `named` after it where there are two."""
    ends = (tr("95% interval: from"), tr("95% interval: to"))
    if named:
        ends = (tr("{figure}: 95% from", figure=title), tr("{figure}: 95% to", figure=title))
    return [*map(number, keys, (with_unit(title, unit), *ends), (own.value, own.lower, own.upper))]


def _counts(rows: FigureTable, nouns: Nouns, estimated: bool) -> tuple[Column, Column]:
    units = nouns.unit.many[:1].upper() + nouns.unit.many[1:]
    listed = tr("{units} (N, estimated)" if estimated else "{units} (N)", units=units)
    sampled = tr("Selected units that gave a value.")
    return (
        number("N", listed, rows.listed, "count"),
        number("n", tr("Sampled (n)"), rows.responded, "count", sampled),
    )


def _notes(reasons: Iterable[tuple[Reason, ...]], remarks: Iterable[tuple[str, ...]]) -> Column:
    """Each row's reasons, cures and remarks."""

    @cache
    def note(faults: tuple[Reason, ...], own: tuple[str, ...]) -> str:
        return " ".join([*(f"{reason.why} {reason.cure}" for reason in faults), *own])

    return text("note", tr("Note"), map(note, reasons, remarks))


def full_table(estimation: Estimation, figures: FigureTable, nouns: Nouns) -> Listing:
    """Every figure of every estimator. A remark on every domain is left to the notes."""
    rows, fits = (
        figures.rows((figures.level == "") & (figures.estimator != YARDSTICK)),
        estimation.fits,
    )
    estimated = estimation.sample.block.known.estimated
    common = [{words for words, where in fit.remarks.items() if where.all()} for fit in fits]
    remarks = (
        tuple(words for words in own if words not in common[place])
        for own, place in zip(rows.remarks, rows.estimator, strict=True)
    )
    ends = np.where(estimated, np.nan, [rows.total_lower, rows.total_upper])
    columns = (
        *_counts(rows, nouns, estimated),
        number("blank", tr("No response"), np.where(rows.blank.any(), rows.blank, np.nan), "count"),
        number("estimate", tr("Mean"), rows.mean),
        number(
            "variance", tr("Variance"), rows.variance, help=tr("Of the mean, from sampling alone.")
        ),
        number("mse", "MSE", rows.mse, help=tr("Of the mean, with any bias allowed for.")),
        number("cv", tr("Error (CV %)"), rows.cv, "percent"),
        _margin(rows, estimation.sample.is_share),
        number("lower", tr("Mean: from"), rows.lower),
        number("upper", tr("Mean: to"), rows.upper),
        number("total", tr("Total"), rows.total),
        number("total_lower", tr("Total: from"), ends[0]),
        number("total_upper", tr("Total: to"), ends[1]),
        flag_column(rows.flag),
        _notes(rows.reasons, remarks),
    )
    labels = text("estimator", tr("Estimator"), (fits[at].plan.label for at in rows.estimator))
    names = text("domain", nouns.area.heading, rows.area)
    note = tr("Intervals are 95%.")
    return Listing(tr("All estimates"), (labels, names, *filled(columns)), note, frozen=2)


def records(estimations: Sequence[Estimation], table: FigureTable) -> Listing:
    """The rows that `--csv` prints, whose names are a promise; larger areas only if asked for."""
    asked = {"", *map(name_key, estimations[0].study.domains.levels or ())}
    levels = [key for key in set(table.level) if name_key(key) in asked]
    wanted = np.isin(table.level, levels) | (table.level == WHOLE_LEVEL) & bool(
        estimations[0].study.by
    )
    rows = table.rows(wanted & (table.estimator != YARDSTICK))
    specs = [[fit.plan.spec.text for fit in each.fits] for each in estimations]
    flags, places = texts(FLAGS), zip(rows.target.tolist(), rows.estimator.tolist(), strict=True)
    columns = (
        text("estimator", "", (specs[target][estimator] for target, estimator in places)),
        text("domain", "", rows.area),
        *_counts(rows, Nouns(), False),
        number("estimate", "", rows.mean),
        *(number(key, "", vars(rows)[key]) for key in ("total", "variance", "mse", "cv")),
        number("lower", "", rows.lower),
        number("upper", "", rows.upper),
        text("flag", "", flags[rows.flag]),
        number("nonresponse", "", rows.blank, "count"),
        _notes(rows.reasons, rows.remarks),
        number("margin", "", rows.margin),
        text("variable", "", texts(each.target.variable for each in estimations)[rows.target]),
        text("level", "", rows.level),
        number("deff", "", rows.effect),
        number("total_cv", "", rows.total_cv),
        text("total_flag", "", np.where(np.isnan(rows.total), "", flags[rows.total_flag])),
        text("group", "", rows.group),
        text("season", "", rows.season),
        number("previous", "", rows.last),
        number("change", "", rows.mean - rows.last),
        number("change_lower", "", rows.change_lower),
        number("change_upper", "", rows.change_upper),
        text("change_claim", "", texts(("", "rise", "fall"))[rows.changes("mean")]),
        text("by", "", rows.by),
        number("extent", "", rows.extent),
    )
    return Listing("Records", columns)
