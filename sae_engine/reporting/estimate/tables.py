"""The tables of field estimates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.report import Column, Listing
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.reasons import FLAGS, WITHHOLD
from sae_engine.reporting.estimate.stack import Stack, flag_column
from sae_engine.reporting.parts import filled, number, stacked, text, texts
from sae_engine.reporting.scale import Scaled, means, measure_of, totals
from sae_engine.reporting.scale import has_totals as has_totals
from sae_engine.reporting.scale import mean_word as mean_word
from sae_engine.reporting.scale import undisclosed as undisclosed
from sae_engine.support.arrays import Floats
from sae_engine.support.language import later, tr
from sae_engine.support.names import name_key

CV = later("The root of the MSE, as a percentage of the estimate.")
MARGIN = later("The CV that the interval implies. The flag follows the larger of the two.")
EFFECT = later("The direct variance, over that of a simple random sample of as many units.")
TOTAL_ERROR = later("N is estimated too, so a total is less sure than its mean.")


def published_table(
    estimation: Estimation, y_name: str, nouns: Nouns, public: bool = False
) -> Listing:
    """The first estimator's figures. The `public` table leaves out those that may not be shown."""
    tier, chosen = estimation.tiers[0], estimation.figures[0]
    columns = _published_columns(estimation, tier, nouns, public)
    note = f"{chosen.plan.label}. " + tr(
        "Figures that are withheld, or that are a single unit's own, are left blank."
        if public
        else "Figures marked Withhold are for the office's own use only."
    )
    if (means(estimation, chosen).lower > chosen.lower).any():
        note += " " + tr(
            "No value was negative, so intervals are shown from 0 where they reach below it."
        )
    return Listing(tr("Estimates of {name}", name=y_name), (columns[0], *filled(columns[1:])), note)


def larger_table(
    estimation: Estimation, y_name: str, nouns: Nouns, public: bool = False
) -> Listing:
    """The same for the whole and for each larger area."""
    parts = []
    for tier in reversed(estimation.tiers[1:]):
        area, *columns = _published_columns(estimation, tier, nouns, public)
        parts.append((level_column(tier), replace(area, title=tr("Area")), *columns))
    note = tr("Each is the sum of its domains, withheld ones included, with an error of its own.")
    return Listing(
        tr("{name} in larger areas", name=y_name), filled(stacked(parts)), note, frozen=2
    )


def level_column(tier: Tier, domains: str = "") -> Column:
    """The level that each row of a tier belongs to."""
    words = {"": domains, WHOLE_LEVEL: tr("The whole")}.get(tier.key, tier.key)
    return text("level", tr("Level"), [words] * len(tier.areas))


def _published_columns(
    estimation: Estimation, tier: Tier, nouns: Nouns, public: bool
) -> tuple[Column, ...]:
    """The figure that matters comes first. Each figure is followed by its own interval."""
    rows, chosen = Stack(estimation, tier, nouns, 1), tier.figures[0]
    fieldwork, summed = estimation.fieldwork, has_totals(estimation)
    shown = np.where(undisclosed(tier) & public, np.nan, 1.0)
    total_shown = np.where(public & (chosen.total_flag == WITHHOLD), np.nan, shown)
    own_error = summed and bool(fieldwork.block.known.estimated or fieldwork.size_question)
    word = tr(mean_word(estimation))
    mean = _with_interval(
        ("estimate", "lower", "upper"), word, means(estimation, chosen), shown, summed
    )
    keys, total = ("total", "total_lower", "total_upper"), []
    if summed:
        total = _with_interval(
            keys, tr("Total"), totals(estimation, tier, chosen), total_shown, True
        )
    if own_error:
        error = chosen.total_error * total_shown
        total += [
            number("total_cv", tr("Total's error (CV %)"), error, "percent", tr(TOTAL_ERROR)),
            flag_column("total_flag", tr("Total's release"), chosen.total_flag),
        ]
    first, second = (
        (total, mean) if measure_of(estimation) == "total" and not own_error else (mean, total)
    )
    weighted = fieldwork.block.layout.clusters is not None or fieldwork.block.weights_given
    return (
        rows.domain,
        *rows.counts(),
        *first,
        number("cv", tr("Error (CV %)"), chosen.cv * shown, "percent", tr(CV)),
        number("margin", tr("Margin (%)"), chosen.margin * shown, "percent", tr(MARGIN)),
        rows.flags(),
        *second,
        *[number("deff", tr("Design effect"), chosen.effect.round(2), help=tr(EFFECT))] * weighted,
        *rows.explained(own_error),
    )


def _with_interval(
    keys: Sequence[str], title: str, figures: Scaled, shown: Floats, named: bool
) -> list[Column]:
    """A figure and the ends of its interval, which are `named` after it where there are two."""
    ends = (tr("95% interval: from"), tr("95% interval: to"))
    if named:
        ends = (tr("{figure}: 95% from", figure=title), tr("{figure}: 95% to", figure=title))
    parts = zip(keys, (title, *ends), (figures.value, figures.lower, figures.upper), strict=True)
    return [number(key, heading, values * shown) for key, heading, values in parts]


def full_table(estimation: Estimation, nouns: Nouns) -> Listing:
    """Every figure of every estimator."""
    rows = Stack(estimation, estimation.tiers[0], nouns)
    reach = np.nan if estimation.fieldwork.block.known.estimated else rows.scale
    columns = (
        *rows.counts(),
        number("blank", tr("No response"), np.where(rows.blank.any(), rows.blank, np.nan), "count"),
        number("estimate", tr("Mean"), rows.of("mean")),
        number(
            "variance",
            tr("Variance"),
            rows.of("variance"),
            help=tr("Of the mean, from sampling alone."),
        ),
        number("mse", "MSE", rows.of("mse"), help=tr("Of the mean, with any bias allowed for.")),
        number("cv", tr("Error (CV %)"), rows.of("cv"), "percent"),
        number("margin", tr("Margin (%)"), rows.of("margin"), "percent", tr(MARGIN)),
        number("lower", tr("Mean: from"), rows.of("lower")),
        number("upper", tr("Mean: to"), rows.of("upper")),
        number("total", tr("Total"), rows.of("mean") * rows.scale),
        number("total_lower", tr("Total: from"), rows.of("lower") * reach),
        number("total_upper", tr("Total: to"), rows.of("upper") * reach),
        rows.flags(),
        rows.remarks(shared=False),
    )
    labels = rows.named([one.plan.label for one in estimation.figures])
    return Listing(
        tr("All estimates"),
        (labels, rows.domain, *filled(columns)),
        tr("Intervals are 95%."),
        frozen=2,
    )


def records(estimation: Estimation, variable: str) -> Listing:
    """The rows that `--csv` prints; those of larger areas only if they were asked for."""
    asked = {"", *map(name_key, estimation.study.domains.levels or ())}
    tiers = [tier for tier in estimation.tiers if name_key(tier.key) in asked]
    return Listing("Records", stacked([_records(estimation, tier, variable) for tier in tiers]))


def _records(estimation: Estimation, tier: Tier, variable: str) -> tuple[Column, ...]:
    """These names are a promise."""
    rows = Stack(estimation, tier, Nouns())
    total = rows.of("mean") * rows.scale
    flags = texts(FLAGS)[rows.of("total_flag").astype(np.intp)]
    return (
        rows.named([one.plan.spec.text for one in tier.figures]),
        rows.domain,
        *rows.counts(),
        number("estimate", "", rows.of("mean")),
        number("total", "", total),
        *(number(name, "", rows.of(name)) for name in ("variance", "mse", "cv", "lower", "upper")),
        text("flag", "", texts(FLAGS)[rows.flag]),
        number("nonresponse", "", rows.blank, "count"),
        rows.remarks(shared=True),
        number("margin", "", rows.of("margin")),
        text("variable", "", [variable] * len(total)),
        text("level", "", [tier.key] * len(total)),
        number("deff", "", rows.of("effect")),
        number("total_cv", "", rows.of("total_error") + 0 * total),
        text("total_flag", "", np.where(np.isnan(total), "", flags)),
    )
