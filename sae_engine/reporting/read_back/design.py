"""How the sample was drawn and weighted."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.read_back import Phrase, phrased
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import DESIGNS, settings_read
from sae_engine.frames.field.weights import near_enough
from sae_engine.reporting.read_back.topic import Phrases, Topic, counted_by
from sae_engine.support import as_typed, digits, tr


class DesignTopic(Topic):
    """It has nothing to say before there are returns."""

    def design(self) -> Iterator[Phrases]:
        choice = (*self._study.designs, DesignChoice())[0]
        kind, sample = DESIGNS.get(choice.name), self._sample
        if not (sample and sample.returns and kind):
            return
        yield phrased(
            tr("Of {units} selected, {count} gave a value."),
            units=self._units(sample.responded.sum() + sample.blank.sum()).text,
            count=digits(sample.responded.sum(), ",.0f"),
        )
        if count := len(sample.substitutes):
            words = tr("Visited in the place of a selected one: {count}.")
            yield phrased(words, count=Phrase(digits(count), "substitutes"))
        if kind.clustered or not choice.cluster:
            yield phrased(tr("The design: {design}."), design=Phrase(kind.label, "designs"))
        layout, read = sample.block.layout, settings_read(kind, self._study.job)
        strata, by = len(layout.strata.sizes), choice.stratum or self._study.columns.domain
        words = counted_by(strata, by) if strata > 1 else tr("none")
        yield phrased(tr("Strata: {strata}."), strata=Phrase(words, "stratum"))
        if "cluster" in read:
            words = tr("not said") if choice.cluster is None else tr("none")
            if choice.cluster and layout.clusters:
                count = len(np.unique(layout.clusters.of_unit))
                words = counted_by(count, choice.cluster)
            yield phrased(tr("Clusters: {clusters}."), clusters=Phrase(words, "cluster"))

    def as_planned_from(self) -> Iterator[Phrases]:
        """In Compare these words set nothing, since its designs are those to be tried."""
        yield (Phrase(tr("Only a sample has values, so the plan is made from it.")),)
        yield from (tuple(Phrase(each.text) for each in said) for said in self.design())

    def weights(self) -> Iterator[Phrases]:
        study, sample = self._study, self._sample
        column = self._column(study.columns.weight, "weight")
        if "weight" not in self._roles:
            return
        if not study.columns.weight:
            yield phrased(
                tr("The weights come from {design}."), design=Phrase(tr("the design"), "weight")
            )
            return
        if not (sample and sample.returns and len(sample.selected)):
            yield phrased(tr("The weights are in {column}."), column=column)
            return
        weights = sample.returns.numbers(study.columns.weight, "weight")[sample.selected]
        total = np.nansum(weights) / study.weight_divisor
        if not sample.block.known.estimated:
            near = not study.weights and near_enough(total, sample.block.known.sizes.sum())
            taken = (
                tr("counts") if near or study.weights == "counts" else tr("relative to the list")
            )
        else:
            taken = tr("counts") if sample.sizes_known else tr("relative, which gives no totals")
        yield phrased(
            tr(
                "The weights in {column} add up to {units}, and are taken as {taken}."
                if study.weight_divisor == 1
                else "The weights in {column}, divided by {divisor}, add up to {units}, and are "
                "taken as {taken}."
            ),
            column=column,
            divisor=Phrase(as_typed(study.weight_divisor), "weights"),
            units=self._units(total).text,
            taken=Phrase(taken, "weights"),
        )
