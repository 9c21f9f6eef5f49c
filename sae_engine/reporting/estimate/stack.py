"""Estimators' figures laid end to end, as the columns of a table."""

from collections.abc import Iterable, Sequence

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.report import BAD, CAUTION, GOOD, Column
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.reporting.parts import number, text, texts
from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.language import later, tr

FLAG_TONES = np.array([GOOD, CAUTION, BAD])
FLAG_WORDS = (later("Publish"), later("Caution"), later("Withhold"))


def flag_column(key: str, title: str, flags: Ints) -> Column:
    """Release flags in words and colours."""
    return text(key, title, texts(map(tr, FLAG_WORDS))[flags], tones=FLAG_TONES[flags])


class Stack:
    """Some estimators' figures, laid end to end."""

    def __init__(
        self, estimation: Estimation, tier: Tier, nouns: Nouns, most: int | None = None
    ) -> None:
        self.figures, fieldwork, evidence = tier.figures[:most], estimation.fieldwork, tier.evidence
        self.domain = text("domain", nouns.area.heading, self.each(texts(tier.areas.names)))
        self.sizes = self.each(evidence.sizes * (1 if fieldwork.sizes_known else np.nan))
        self.responded = self.each(evidence.responded)
        self.blank = self.each(np.broadcast_to(evidence.blank, evidence.sizes.shape))
        self.flag = self.of("flag").astype(np.intp)
        self.scale = self.sizes * (np.nan if fieldwork.block.ratios else 1)
        """What turns a mean into a total."""
        self._estimated = fieldwork.block.known.estimated
        self._units = nouns.unit.many[:1].upper() + nouns.unit.many[1:]

    def each(self, by_domain: Floats) -> Floats:
        return np.tile(by_domain, len(self.figures))

    def of(self, name: str) -> Floats:
        return np.concatenate([getattr(one, name) for one in self.figures])

    def named(self, names: Sequence[str]) -> Column:
        return text(
            "estimator", tr("Estimator"), np.repeat(texts(names), len(self.figures[0].mean))
        )

    def counts(self) -> tuple[Column, ...]:
        listed = tr(
            "{units} (N, estimated)" if self._estimated else "{units} (N)", units=self._units
        )
        return (
            number("N", listed, self.sizes, "count"),
            number(
                "n",
                tr("Sampled (n)"),
                self.responded,
                "count",
                tr("Selected units that gave a value."),
            ),
        )

    def flags(self) -> Column:
        return flag_column("flag", tr("Release"), self.flag)

    def remarks(self, shared: bool) -> Column:
        """Each row's reasons, cures and remarks; remarks on every domain only if `shared`."""
        said = (
            {f"{reason.why} {reason.cure}": where for reason, where in one.reasons.items()}
            | {text: where for text, where in one.remarks.items() if shared or not where.all()}
            for one in self.figures
        )
        return text("note", tr("Note"), self._joined(said))

    def explained(self, of_totals: bool) -> tuple[Column, ...]:
        """Why each figure is not Publish, and the cure for its first fault."""
        whys, cures = [], np.full(len(self.flag), "", object)
        for one, own in zip(self.figures, np.split(cures, len(self.figures)), strict=True):
            reasons = one.reasons | (one.total_reasons if of_totals else {})
            whys.append({reason.why: where for reason, where in reasons.items()})
            for reason, where in reversed(reasons.items()):
                own[where] = reason.cure
        return text("why", tr("Why not Publish"), self._joined(whys)), text(
            "cure", tr("What would cure it"), cures
        )

    def _joined(self, sentences: Iterable[dict[str, Flags]]) -> list[str]:
        words = []
        for said in sentences:
            own = np.full(len(self.figures[0].mean), "", object)
            for sentence, where in said.items():
                own[where] += sentence + " "
            words += [joined.strip() for joined in own]
        return words
