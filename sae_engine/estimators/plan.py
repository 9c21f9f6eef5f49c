"""An estimator made ready to run."""

from dataclasses import dataclass, replace

from sae_engine.designs.blocks.block import Block
from sae_engine.designs.simple import Design
from sae_engine.estimators.automatic import anchored
from sae_engine.estimators.benchmarking import benchmarked
from sae_engine.estimators.shared.estimator import Constants, Estimates
from sae_engine.estimators.shared.theory import Theory
from sae_engine.estimators.spec import Spec
from sae_engine.support import Floats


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

    def without_chance(self) -> "Plan":
        """The same, with the formula in place of any slow resampling."""
        random = [c for c in self.spec.estimator.constants if c.random_words]
        return replace(self, constants={**self.constants, **{c.name: c.default for c in random}})

    def theory(self, design: Design) -> Theory:
        """Bias and MSE from theory, which does not reach benchmarked estimates or ratios."""
        if self.benchmark or design.population.denominators is not None or not design.has_theory:
            return Theory()
        return self.spec.estimator.theory(design, self.constants)

    def estimate(self, block: Block) -> Estimates:
        estimates = self.spec.estimator.estimate(block, self.constants)
        if self.spec.estimator.pools_errors:
            estimates = anchored(estimates, block)
        return benchmarked(estimates, block, self.region_means) if self.benchmark else estimates
