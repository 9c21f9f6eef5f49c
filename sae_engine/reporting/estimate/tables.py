"""The tables of field estimates."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.report import BAD, CAUTION, GOOD, Column, Listing
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.release import FLAGS, Figures
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support.arrays import Floats

_TONES = np.array([GOOD, CAUTION, BAD])
_WORDS = texts(flag.capitalize() for flag in FLAGS)


class _Stack:
    """Some estimators' figures, laid end to end."""

    def __init__(self, estimation: Estimation, figures: Sequence[Figures]) -> None:
        self.figures, fieldwork = figures, estimation.fieldwork
        known = fieldwork.block.known
        self.domain = text("domain", "Domain", self.each(texts(known.names)))
        self.sizes = self.each(known.sizes * (1 if fieldwork.sizes_known else np.nan))
        self.responded, self.blank = self.each(fieldwork.responded), self.each(fieldwork.blank)
        self.flag = self.of("flag").astype(np.intp)

    def each(self, by_domain: Floats) -> Floats:
        return np.tile(by_domain, len(self.figures))

    def of(self, name: str) -> Floats:
        return np.concatenate([getattr(one, name) for one in self.figures])

    def named(self, names: Sequence[str]) -> Column:
        return text("estimator", "Estimator", np.repeat(texts(names), len(self.figures[0].mean)))

    def counts(self) -> tuple[Column, ...]:
        return (
            number("N", "Units (N)", self.sizes, "count"),
            number(
                "n", "Sampled (n)", self.responded, "count", "Selected units that gave a value."
            ),
        )

    def flags(self) -> Column:
        return text("flag", "Release", _WORDS[self.flag], tones=_TONES[self.flag])

    def remarks(self, shared: bool) -> Column:
        """Each row's remarks; those that hold for every domain only if `shared`."""
        words = []
        for one in self.figures:
            own = np.full(len(one.mean), "", object)
            for remark, where in one.remarks.items():
                if shared or not where.all():
                    own[where] += remark + " "
            words += [remark.strip() for remark in own]
        return text("note", "Note", words)


def published_table(estimation: Estimation, y_name: str) -> Listing:
    """The first estimator's figures, fit to publish."""
    rows = _Stack(estimation, estimation.figures[:1])
    mean, lower = rows.of("mean"), rows.of("lower")
    cut = (lower < 0) & (mean >= 0) & (estimation.fieldwork.observed.min() >= 0)
    columns = (
        *rows.counts(),
        number("estimate", "Mean", mean),
        number("lower", "95% interval: from", np.where(cut, 0, lower)),
        number("upper", "95% interval: to", rows.of("upper")),
        number("total", "Total", mean * rows.sizes),
        number(
            "cv",
            "Error (CV %)",
            rows.of("cv"),
            "percent",
            "The root of the MSE, as a percentage of the estimate.",
        ),
        rows.flags(),
        rows.remarks(shared=False),
    )
    note = (
        f"{estimation.figures[0].plan.label}. Figures marked Withhold are for the office's "
        "own use only."
    )
    if cut.any():
        note += " No value was negative, so intervals are shown from 0 where they reach below it."
    return Listing(f"Estimates of {y_name}", (rows.domain, *filled(columns)), note)


def full_table(estimation: Estimation) -> Listing:
    """Every figure of every estimator."""
    rows = _Stack(estimation, estimation.figures)
    columns = (
        *rows.counts(),
        number("blank", "No response", np.where(rows.blank.any(), rows.blank, np.nan), "count"),
        number("estimate", "Mean", rows.of("mean")),
        number(
            "variance", "Variance", rows.of("variance"), help="Of the mean, from sampling alone."
        ),
        number("mse", "MSE", rows.of("mse"), help="Of the mean, with any bias allowed for."),
        number("cv", "Error (CV %)", rows.of("cv"), "percent"),
        number("lower", "Mean: from", rows.of("lower")),
        number("upper", "Mean: to", rows.of("upper")),
        number("total", "Total", rows.of("mean") * rows.sizes),
        number("total_lower", "Total: from", rows.of("lower") * rows.sizes),
        number("total_upper", "Total: to", rows.of("upper") * rows.sizes),
        rows.flags(),
        rows.remarks(shared=False),
    )
    labels = rows.named([one.plan.label for one in estimation.figures])
    return Listing(
        "All estimates", (labels, rows.domain, *filled(columns)), "Intervals are 95%.", frozen=2
    )


def records(estimation: Estimation) -> Listing:
    """The rows that `--csv` prints. These names are a promise."""
    rows = _Stack(estimation, estimation.figures)
    return Listing(
        "Records",
        (
            rows.named([one.plan.spec.text for one in estimation.figures]),
            rows.domain,
            *rows.counts(),
            number("estimate", "", rows.of("mean")),
            number("total", "", rows.of("mean") * rows.sizes),
            *(
                number(name, "", rows.of(name))
                for name in ("variance", "mse", "cv", "lower", "upper")
            ),
            text("flag", "", texts(FLAGS)[rows.flag]),
            number("nonresponse", "", rows.blank, "count"),
            rows.remarks(shared=True),
        ),
    )
