"""Domains that look unlike the rest, and what the user says happened there."""

from dataclasses import dataclass

import numpy as np

from sae_engine.core.study import Domains
from sae_engine.core.target import Target
from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.departures import departures
from sae_engine.estimators.plan import Plan
from sae_engine.support import name_key


@dataclass(frozen=True)
class Unlike:
    """A domain to ask about. Until that is answered, its figure is not Publish."""

    domain: int
    name: str
    change: float
    """Its own sampled units' y over their x, less 1: -0.48 for a fall of 48%."""
    others: float
    """The same for the other domains' units."""
    since_last_season: bool
    """Whether x is last season's y. If not, those two are no changes, and `gap` says more."""

    @property
    def gap(self) -> float:
        """How far its y for each unit of x lies from the others', as a share of theirs."""
        return (1 + self.change) / (1 + self.others) - 1


def note_events(block: Block, domains: Domains) -> None:
    """Mark the answers on a field sample. Of two for one domain, the later holds."""
    said = {name_key(name): happened for name, happened in domains.events}
    if said:
        answers = [said.get(name_key(name)) for name in block.known.names]
        block.happened = np.array([bool(answer) for answer in answers])
        block.answered = np.array([answer is not None for answer in answers])


def find_unlike(block: Block, plan: Plan, target: Target) -> list[Unlike]:
    """Those that the release rule holds back, the most unlike first."""
    found = None if plan.spec.estimator.rests_on_own_units else departures(block)
    if found is None or not (found.suspect & ~block.answered).any():
        return []
    doubted = found.doubt(plan.without_chance().estimate(block).value) & ~block.answered
    tally, unlike = block.tally(block.layout.domains), []
    y, x = (tally.sum(block.weights * block.values(variable))[0] for variable in (0, 1))
    ordinary = ~(doubted[0] | block.happened)
    for a in np.flatnonzero(doubted[0]).tolist():
        rest = ordinary if y[ordinary].any() and x[ordinary].any() else np.ones(len(y), bool)
        change, others = float(y[a] / x[a] - 1), float(y[rest].sum() / x[rest].sum() - 1)
        unlike.append(Unlike(a, block.known.names[a], change, others, target.has_last_season))
    return sorted(unlike, key=lambda each: -abs(each.gap))
