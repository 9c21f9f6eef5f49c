"""Estimators made ready to run: the step that Compare and Estimate share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sae_engine.arrays import Floats
from sae_engine.designs.block import Block
from sae_engine.designs.design import Design
from sae_engine.estimators.base import Constants, Estimates, Estimator
from sae_engine.estimators.benchmarking import benchmarked
from sae_engine.estimators.spec import Spec, parse_spec
from sae_engine.problems import InputError
from sae_engine.study import Study


@dataclass(frozen=True, eq=False)
class Plan:
    """An estimator with its constants, and the benchmark that it is scaled to."""

    spec: Spec
    label: str
    constants: Constants
    benchmark: bool = False
    region_means: Floats | None = None
    """The official means to benchmark to; None for the sample's own."""

    def settled(self, design: Design) -> "Plan":
        """The same, with optimal constants worked out."""
        return replace(self, constants=self.spec.estimator.settle(design, self.constants))

    def estimate(self, block: Block) -> Estimates:
        estimates = self.spec.estimator.estimate(block, self.constants)
        return benchmarked(estimates, block, self.region_means) if self.benchmark else estimates


def obstacle(estimator: Estimator, study: Study, constants: Constants | None = None) -> str:
    """Why an estimator cannot run on this study's data, or ""."""
    if study.shape == "areas":
        usable = estimator.id in ("direct-mean", "eblup-area")
        return "" if usable else "It needs the sampled units, and this table has only domains."
    needed = estimator.auxiliaries if constants is None else estimator.auxiliaries_for(constants)
    if needed > len(study.columns.x):
        return f"It needs {'an auxiliary' if needed == 1 else 'two auxiliaries'} (x)."
    if estimator.needs_frame and study.shape != "units":
        return "It needs the median of x, and so x for every unit."
    return ""


def plans_for(study: Study, texts: Sequence[str], domains: tuple[str, ...]) -> list[Plan]:
    """A plan for each distinct SPEC, with labels that tell them apart."""
    plans, seen = [], Counter[str]()
    for spec in map(parse_spec, dict.fromkeys(texts)):
        if reason := obstacle(spec.estimator, study, spec.complete):
            message = f"{spec.estimator.label} cannot run. {reason} Supply that, or leave it out."
            raise InputError("estimator-unavailable", message, "estimators")
        seen[spec.label] += 1
        label = spec.label + (f" no. {seen[spec.label]}" if seen[spec.label] > 1 else "")
        plans.append(Plan(spec, label, spec.bound(domains)))
    return plans
