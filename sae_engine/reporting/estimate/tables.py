"""The tables of field estimates."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.report import BAD, CAUTION, GOOD, Column, Listing
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.frames.shapes.guesses import is_rate
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.reasons import FLAGS, WITHHOLD
from sae_engine.reporting.parts import filled, number, stacked, text, texts
from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.names import name_key

CV = "The root of the MSE, as a percentage of the estimate."
MARGIN = "The CV that the interval implies. The flag follows the larger of the two."
_TONES = np.array([GOOD, CAUTION, BAD])
_WORDS = texts(flag.capitalize() for flag in FLAGS)
EFFECT = "The direct variance, over that of a simple random sample of as many units."
TOTAL_ERROR = "N is estimated too, so a total is less sure than its mean."


def flag_column(key: str, title: str, flags: Ints) -> Column:
    """Release flags in words and colours."""
    return text(key, title, _WORDS[flags], tones=_TONES[flags])


def has_totals(estimation: Estimation) -> bool:
    """Whether a total means anything: not for a yield or a price, nor with N unknown."""
    fieldwork = estimation.fieldwork
    gap = estimation.study.variables.measure.indicator == "poverty-gap"
    rate = fieldwork.block.ratios or gap or is_rate(estimation.study.columns.y)
    return fieldwork.sizes_known and not rate


def mean_word(estimation: Estimation) -> str:
    """What the figure for a domain is called."""
    block = estimation.fieldwork.block
    if block.ratios:
        return "Ratio"
    return (
        "Share" if not block.variances_given and np.isin(block.values(0), (0, 1)).all() else "Mean"
    )


class _Stack:
    """Some estimators' figures, laid end to end."""

    def __init__(self, estimation: Estimation, tier: Tier, most: int | None = None) -> None:
        self.figures, fieldwork, evidence = tier.figures[:most], estimation.fieldwork, tier.evidence
        self.domain = text("domain", "Domain", self.each(texts(tier.areas.names)))
        self.sizes = self.each(evidence.sizes * (1 if fieldwork.sizes_known else np.nan))
        self.responded = self.each(evidence.responded)
        self.blank = self.each(np.broadcast_to(evidence.blank, evidence.sizes.shape))
        self.flag = self.of("flag").astype(np.intp)
        self.scale = self.sizes * (np.nan if fieldwork.block.ratios else 1)
        """What turns a mean into a total."""
        self._estimated = fieldwork.block.known.estimated

    def each(self, by_domain: Floats) -> Floats:
        return np.tile(by_domain, len(self.figures))

    def of(self, name: str) -> Floats:
        return np.concatenate([getattr(one, name) for one in self.figures])

    def named(self, names: Sequence[str]) -> Column:
        return text("estimator", "Estimator", np.repeat(texts(names), len(self.figures[0].mean)))

    def counts(self) -> tuple[Column, ...]:
        return (
            number(
                "N", "Units (N, estimated)" if self._estimated else "Units (N)", self.sizes, "count"
            ),
            number(
                "n", "Sampled (n)", self.responded, "count", "Selected units that gave a value."
            ),
        )

    def flags(self) -> Column:
        return flag_column("flag", "Release", self.flag)

    def remarks(self, shared: bool) -> Column:
        """Each row's reasons, cures and remarks; remarks on every domain only if `shared`."""
        said = (
            {f"{reason.why} {reason.cure}": where for reason, where in one.reasons.items()}
            | {text: where for text, where in one.remarks.items() if shared or not where.all()}
            for one in self.figures
        )
        return text("note", "Note", self._joined(said))

    def explained(self, totals: bool) -> tuple[Column, ...]:
        """Why each figure is not Publish, and the cure for its first fault."""
        whys, cures = [], np.full(len(self.flag), "", object)
        for one, own in zip(self.figures, np.split(cures, len(self.figures)), strict=True):
            reasons = one.reasons | (one.total_reasons if totals else {})
            whys.append({reason.why: where for reason, where in reasons.items()})
            for reason, where in reversed(reasons.items()):
                own[where] = reason.cure
        return text("why", "Why not Publish", self._joined(whys)), text(
            "cure", "What would cure it", cures
        )

    def _joined(self, sentences: Iterable[dict[str, Flags]]) -> list[str]:
        words = []
        for said in sentences:
            own = np.full(len(self.figures[0].mean), "", object)
            for sentence, where in said.items():
                own[where] += sentence + " "
            words += [joined.strip() for joined in own]
        return words


def published_table(estimation: Estimation, y_name: str, public: bool = False) -> Listing:
    """The first estimator's figures. The `public` table leaves out those that may not be shown."""
    tier, chosen = estimation.tiers[0], estimation.figures[0]
    columns = _published_columns(estimation, tier, public)
    note = f"{chosen.plan.label}. " + (
        "Figures that are withheld, or that are a single unit's own, are left blank."
        if public
        else "Figures marked Withhold are for the office's own use only."
    )
    if (columns[4].values > chosen.lower).any():
        note += " No value was negative, so intervals are shown from 0 where they reach below it."
    return Listing(f"Estimates of {y_name}", (columns[0], *filled(columns[1:])), note)


def larger_table(estimation: Estimation, y_name: str, public: bool = False) -> Listing:
    """The same for the whole and for each larger area."""
    parts = []
    for tier in reversed(estimation.tiers[1:]):
        area, *columns = _published_columns(estimation, tier, public)
        parts.append((level_column(tier), replace(area, title="Area"), *columns))
    note = "Each is the sum of its domains, withheld ones included, with an error of its own."
    return Listing(f"{y_name} in larger areas", filled(stacked(parts)), note, frozen=2)


def level_column(tier: Tier, domains: str = "") -> Column:
    """The level that each row of a tier belongs to."""
    words = {"": domains, WHOLE_LEVEL: "The whole"}.get(tier.key, tier.key)
    return text("level", "Level", [words] * len(tier.areas))


def _published_columns(estimation: Estimation, tier: Tier, public: bool) -> tuple[Column, ...]:
    rows, chosen, block = _Stack(estimation, tier, 1), tier.figures[0], estimation.fieldwork.block
    shown = np.where(undisclosed(tier) & public, np.nan, 1.0)
    mean, lower = chosen.mean * shown, chosen.lower * shown
    cut = (lower < 0) & (mean >= 0) & (block.span[0][0] >= 0)
    summed = np.where(public & (chosen.total_flag == WITHHOLD), np.nan, shown)
    summed *= 1 if has_totals(estimation) else np.nan
    total, own_error = number("total", "Total", mean * rows.sizes * summed), []
    if (block.known.estimated or estimation.fieldwork.size_question) and has_totals(estimation):
        error = chosen.total_error * summed
        own_error = [
            number("total_cv", "Total's error (CV %)", error, "percent", TOTAL_ERROR),
            flag_column("total_flag", "Total's release", chosen.total_flag),
        ]
    weighted = block.layout.clusters is not None or block.weights_given
    return (
        rows.domain,
        *rows.counts(),
        number("estimate", mean_word(estimation), mean),
        number("lower", "95% interval: from", np.where(cut, 0, lower)),
        number("upper", "95% interval: to", chosen.upper * shown),
        *[total] * (not own_error),
        number("cv", "Error (CV %)", chosen.cv * shown, "percent", CV),
        number("margin", "Margin (%)", chosen.margin * shown, "percent", MARGIN),
        rows.flags(),
        *([total, *own_error] if own_error else []),
        *[number("deff", "Design effect", chosen.effect.round(2), help=EFFECT)] * weighted,
        *rows.explained(bool(own_error)),
    )


def undisclosed(tier: Tier) -> Flags:
    """The areas whose figure is withheld, or would give away one unit's value."""
    alone = (tier.evidence.sizes == 1) & (tier.evidence.responded == 1)
    return alone | (tier.figures[0].flag == WITHHOLD)


def full_table(estimation: Estimation) -> Listing:
    """Every figure of every estimator."""
    rows = _Stack(estimation, estimation.tiers[0])
    reach = np.nan if estimation.fieldwork.block.known.estimated else rows.scale
    columns = (
        *rows.counts(),
        number("blank", "No response", np.where(rows.blank.any(), rows.blank, np.nan), "count"),
        number("estimate", "Mean", rows.of("mean")),
        number(
            "variance", "Variance", rows.of("variance"), help="Of the mean, from sampling alone."
        ),
        number("mse", "MSE", rows.of("mse"), help="Of the mean, with any bias allowed for."),
        number("cv", "Error (CV %)", rows.of("cv"), "percent"),
        number("margin", "Margin (%)", rows.of("margin"), "percent", MARGIN),
        number("lower", "Mean: from", rows.of("lower")),
        number("upper", "Mean: to", rows.of("upper")),
        number("total", "Total", rows.of("mean") * rows.scale),
        number("total_lower", "Total: from", rows.of("lower") * reach),
        number("total_upper", "Total: to", rows.of("upper") * reach),
        rows.flags(),
        rows.remarks(shared=False),
    )
    labels = rows.named([one.plan.label for one in estimation.figures])
    return Listing(
        "All estimates", (labels, rows.domain, *filled(columns)), "Intervals are 95%.", frozen=2
    )


def records(estimation: Estimation, variable: str) -> Listing:
    """The rows that `--csv` prints; those of larger areas only if they were asked for."""
    asked = {"", *map(name_key, estimation.study.domains.levels or ())}
    tiers = [tier for tier in estimation.tiers if name_key(tier.key) in asked]
    return Listing("Records", stacked([_records(estimation, tier, variable) for tier in tiers]))


def _records(estimation: Estimation, tier: Tier, variable: str) -> tuple[Column, ...]:
    """These names are a promise."""
    rows = _Stack(estimation, tier)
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
