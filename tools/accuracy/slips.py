"""Measure how many slips are queried, and how many clean values.

Run `python -m tools.accuracy slips FOLDER`.

In each simple random sample one value is multiplied or divided by ten. The slip counts if it moves
its domain's figure by more than the half-width of the interval that the clean sample gave.
"""

import numpy as np

from sae_engine.core.study import Study
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.observed import Selected, observed_block
from sae_engine.designs.registry import build_design
from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.planning import default_estimators
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.queries import slips
from tools.accuracy.populations import RealPopulation, folder_parser, real_populations


def measured(
    case: RealPopulation, samples: int, specs: tuple[str, ...] = ()
) -> tuple[int, int, float]:
    """The slips that counted, those of them queried, and the share of clean units queried."""
    field = Study("estimate", columns=case.columns)
    study = Study(
        columns=case.columns, sizes=(case.size,), estimators=specs or default_estimators(field)
    )
    prepared = Preparation(study, Inputs(case.table))
    (choice, size), plan = prepared.cases()[0], prepared.plans()[0]
    design, rng = build_design(choice, prepared.population(), size), np.random.default_rng(1)
    layout, unsettled = design.layout, np.zeros(size, bool)
    counted = caught = 0
    clean_shares = []
    for turn, units in enumerate(design.draw(rng, samples)):
        parts = (layout.values[:, units], layout.domain[units], layout.stratum[units], units)
        block = observed_block(
            Block, layout.known, layout.strata, Selected(*parts, design.inclusion[units])
        )
        if turn % 10 == 0:
            clean_shares.append(len(slips(block, plan, unsettled)) / size)
        clean, y = plan.estimate(block), block.layout.values[0].copy()
        position = int(rng.choice(np.flatnonzero(y)))
        y[position] *= rng.choice([10, 0.1])
        slipped, own = block.with_y(y), (0, block.layout.domain[position])
        moved = abs(plan.estimate(slipped).value - clean.value)
        if moved[own] > np.broadcast_to(half_width(clean.errors), block.shape)[own]:
            counted += 1
            caught += position in [found[0] for found in slips(slipped, plan, unsettled)]
    return counted, caught, float(np.mean(clean_shares))


def main() -> None:
    arguments = folder_parser(__doc__).parse_args()
    print(
        "| Population | Slips that count | Queried, % | Clean units queried, % |\n|---|---|---|---|"
    )
    rows = []
    for case in real_populations(arguments.folder):
        with np.errstate(all="ignore"):
            rows.append(measured(case, arguments.samples))
        counted, caught, clean = rows[-1]
        share = 100 * caught / counted if counted else np.nan
        print(
            f"| {case.name} | {counted} | {share:.0f} | {100 * clean:.1f} |",
            flush=True,
        )
    every, queried, shares = np.sum(rows, axis=0)
    print(f"| All | {every:.0f} | {100 * queried / every:.0f} | {100 * shares / len(rows):.1f} |")
