"""The tables of field estimates."""

from collections.abc import Iterable, Sequence

import numpy as np

from sae_engine.core.report import BAD, CAUTION, GOOD, Column, Listing
from sae_engine.jobs.estimate import Estimation, Figures
from sae_engine.jobs.reasons import FLAGS, WITHHOLD
from sae_engine.reporting.parts import filled, number, text, texts
from sae_engine.support.arrays import Flags, Floats

CV = "The root of the MSE, as a percentage of the estimate."
MARGIN = "The CV that the interval implies. The flag follows the larger of the two."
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
        """Each row's reasons, cures and remarks; remarks on every domain only if `shared`."""
        said = (
            {f"{reason.why} {reason.cure}": where for reason, where in one.reasons.items()}
            | {text: where for text, where in one.remarks.items() if shared or not where.all()}
            for one in self.figures
        )
        return text("note", "Note", self._joined(said))

    def explained(self) -> tuple[Column, ...]:
        """Why each figure is not Publish, and the cure for its first fault."""
        whys, cures = [], np.full(len(self.flag), "", object)
        for one, own in zip(self.figures, np.split(cures, len(self.figures)), strict=True):
            whys.append({reason.why: where for reason, where in one.reasons.items()})
            for reason, where in reversed(one.reasons.items()):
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
    rows, chosen = _Stack(estimation, estimation.figures[:1]), estimation.figures[0]
    shown = np.where(undisclosed(estimation) & public, np.nan, 1.0)
    mean, lower = chosen.mean * shown, chosen.lower * shown
    cut = (lower < 0) & (mean >= 0) & (estimation.fieldwork.block.span[0][0] >= 0)
    figures = (
        number("estimate", "Mean", mean),
        number("lower", "95% interval: from", np.where(cut, 0, lower)),
        number("upper", "95% interval: to", chosen.upper * shown),
        number("total", "Total", mean * rows.sizes),
        number("cv", "Error (CV %)", chosen.cv * shown, "percent", CV),
        number("margin", "Margin (%)", chosen.margin * shown, "percent", MARGIN),
    )
    columns = (*rows.counts(), *figures, rows.flags(), *rows.explained())
    note = f"{chosen.plan.label}. " + (
        "Figures that are withheld, or that are a single unit's own, are left blank."
        if public
        else "Figures marked Withhold are for the office's own use only."
    )
    if cut.any():
        note += " No value was negative, so intervals are shown from 0 where they reach below it."
    return Listing(f"Estimates of {y_name}", (rows.domain, *filled(columns)), note)


def undisclosed(estimation: Estimation) -> Flags:
    """The domains whose figure is withheld, or would give away one unit's value."""
    fieldwork = estimation.fieldwork
    alone = (fieldwork.block.known.sizes == 1) & (fieldwork.responded == 1)
    return alone | (estimation.figures[0].flag == WITHHOLD)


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
        number("margin", "Margin (%)", rows.of("margin"), "percent", MARGIN),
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
            number("margin", "", rows.of("margin")),
        ),
    )
