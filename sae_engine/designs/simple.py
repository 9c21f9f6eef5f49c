"""Simple random sampling, whole or in strata: the design from which the others depart."""

from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.random import Generator

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level, Strata, UnitLayout
from sae_engine.designs.blocks.moments import TrueMoments
from sae_engine.designs.subsets import draw_subsets
from sae_engine.support import Memo, lazy
from sae_engine.support.arrays import Flags, Floats, Ints, correlation, sum_by

FORM_VARIABLES = 3
"""y and the first two auxiliaries: all that a form can use."""


class Design:
    """A design on one population at one sample size. Arrays of units follow `layout`."""

    block_type = Block
    has_theory = True
    """Whether the variances of its means are known from a formula."""

    def __init__(
        self, choice: DesignChoice, population: Population, strata: Partition, takes: Ints
    ) -> None:
        self.choice, self.population, self.strata = choice, population, strata
        self.size = int(takes.sum())
        self.layout = UnitLayout(
            population.known,
            Strata(strata.sizes, takes, population.domains.holder(strata.codes)),
            population.values,
            population.domains.codes,
            strata.codes,
            population.orders.get(choice.sort_by),
            denominators=population.denominators,
        )
        if population.amounts:
            self.layout.amounts = population.amounts[0], population.amounts[1][self.layout.order]
        self.memo = Memo()
        self.checkpoint: Callable[[], None] = lambda: None
        """For long searches to call; raises once the run is cancelled."""

    @classmethod
    def check(cls, choice: DesignChoice, population: Population, strata: Partition) -> None:
        """Stop if the design cannot be laid on this population. It is quick, and builds nothing."""

    @classmethod
    def of_sample(
        cls, choice: DesignChoice, population: Population, strata: Partition, selected: Flags
    ) -> Self:
        """The design that selected these units."""
        takes = np.bincount(strata.codes[selected], minlength=len(strata))
        return cls(choice, population, strata, takes)

    @classmethod
    def largest(cls, choice: DesignChoice, population: Population, strata: Partition) -> int:
        """The largest sample that it can draw."""
        return len(population)

    @staticmethod
    def details(choice: DesignChoice) -> list[str]:
        """Its own settings in a few words each, for its label."""
        return []

    def draw(self, rng: Generator, replicates: int) -> Ints:
        """Replicates × n positions, each row sorted."""
        return draw_subsets(rng, self.strata.sizes, self.layout.strata.takes, replicates)

    def block(self, units: Ints) -> Block:
        """The samples, ready for the estimators."""
        return self.block_type(self.layout, units, self.inclusion, self.own_weights)

    @lazy
    def inclusion(self) -> Floats:
        """Each unit's chance of being selected."""
        return (self.layout.strata.takes / self.strata.sizes)[self.layout.stratum]

    @lazy
    def own_weights(self) -> Floats | None:
        """Each unit's weight, where it is not its stratum's N_h/n_h."""
        return None

    def expected_counts(self) -> Floats:
        """How many units of each domain are visited, on average."""
        return sum_by(self.layout.domain, self.inclusion, len(self.layout.domains))

    def reference_mse(self) -> Floats | None:
        """The MSE to judge efficiency against, where it is not that of the direct mean."""
        return None

    @lazy
    def correlation(self) -> Floats:
        """Of y and the first auxiliary, over the population."""
        return correlation(*self.layout.values[:2])

    @property
    def direct(self) -> TrueMoments:
        """What the direct means estimate, and how they vary."""
        return self.memo("direct", lambda: self._true_moments(self.layout.domains))

    @property
    def synthetic(self) -> TrueMoments:
        """What the synthetic means estimate, and how they vary."""
        return self.memo("synthetic", lambda: self._true_moments(self.layout.regions))

    def horvitz_thompson_variance(self) -> Floats:
        """The exact variance of the Horvitz-Thompson estimator of each domain's mean."""
        level, y = self.layout.domains, self.layout.values[0]
        return level.pieces.to_groups(self._piece_covariance(level, y, y, conditional=False))

    def _true_moments(self, level: Level) -> TrueMoments:
        values = self.layout.values[:FORM_VARIABLES]
        means = Partition(level.groups.names, level.of_unit).mean(values)
        weights = self.own_weights
        if weights is None:
            weights = self.layout.strata.weights[self.layout.stratum]
        counts = sum_by(level.of_unit, 1 / weights, len(level))
        covariances, shifts = self._spread(level, values - means[:, level.of_unit])
        return TrueMoments(level, counts, means, covariances, shifts)

    def _spread(self, level: Level, centred: Floats) -> tuple[Floats, Floats]:
        """The covariances and the biases of the group means, from values centred on them."""
        by_piece = [[self._piece_covariance(level, a, b) for a in centred] for b in centred]
        return level.pieces.to_groups(np.array(by_piece)), np.zeros((len(centred), len(level)))

    def _piece_covariance(
        self, level: Level, first: Floats, second: Floats, conditional: bool = True
    ) -> Floats:
        """λ_a S_a for a group within one stratum; else (N_h/N_a)² λ_h S_h, with 0 outside it."""
        pieces, strata = level.pieces, self.layout.strata
        sizes, held = level.sizes[pieces.group], pieces.sum(np.ones(len(first)))
        among = np.where(pieces.nested & conditional, sizes, strata.sizes[pieces.stratum])
        means = [pieces.sum(values) / held for values in (first, second)]
        within = pieces.sum(
            (first - means[0][pieces.of_unit]) * (second - means[1][pieces.of_unit])
        )
        products = within + held * means[0] * means[1] * (1 - held / among)
        spare = strata.weights[pieces.stratum] - 1
        return among * spare * products / np.maximum(among - 1, 1) / sizes**2
