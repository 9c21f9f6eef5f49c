"""Measure accuracy, coverage and flags on real populations: `python -m tools.accuracy FOLDER`.

docs/error-bars.md sums up its tables. `--next` moves every population on by a season.
"""

from functools import partial
from pathlib import Path

import numpy as np

from sae_engine.core.study import DesignChoice, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.compare.comparison import compare
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import Floats, finite, mean_known
from sae_engine.support.progress import unwatched
from tools.accuracy.populations import (
    RealPopulation,
    counted_once,
    folder_parser,
    next_season,
    real_populations,
)
from tools.accuracy.villages import village_lists

RIVALS = ("direct-ratio", "synthetic-ratio", "composite", "eblup-unit", "greg")
SPECS = ("auto", "eblup-ratio", *RIVALS, "eblup-area", "direct-mean")
DESIGNS = ("srswor", "pps", "take-all")
HEADINGS = ("SRSE ÷ best", "Coverage", "Largest quarter", "Publish", "Off by a third")


def measured(
    case: RealPopulation,
    samples: int,
    specs: tuple[str, ...] = SPECS,
    designs: tuple[str, ...] = DESIGNS,
) -> Floats:
    """Designs × estimators × `HEADINGS`. The best is that of `RIVALS` under the first design."""
    study = Study(
        columns=case.columns,
        designs=tuple(map(DesignChoice, designs)),
        sizes=(case.size,),
        estimators=tuple(dict.fromkeys((*specs, *RIVALS))),
        replicates=samples,
        coverage=True,
    )
    with np.errstate(all="ignore"):
        found = compare(Preparation(study, Inputs(case.table)), unwatched)
        truth, first = found.population.truth, mean_known(found.measures[0].srse)
        best = min(first[study.estimators.index(spec)] for spec in RIVALS)
        largest = np.argsort(-truth)[: max(round(len(truth) / 4), 1)]
        columns = [
            (
                mean_known(each.srse) / best,
                *(
                    100 * mean_known(v)
                    for v in (each.coverage, each.coverage[:, largest], each.published)
                ),
                100 * finite(each.among_published("published_wrong"), 0.0),
            )
            for each in found.measures
        ]
    return np.swapaxes(columns, 1, 2)[:, : len(specs)]


def overall(results: dict[str, Floats], published: int = 3) -> Floats:
    """Over populations: a geometric mean, three means, and fifth a share of what is `published`."""
    every, weights = counted_once(results)
    mean = partial(np.average, axis=0, weights=weights)
    means = mean(every)
    means[..., 0] = np.exp(mean(np.log(every[..., 0])))
    means[..., 4] = mean(every[..., published] * every[..., 4]) / means[..., published]
    return means


def print_table(
    title: str,
    rows: dict[str, Floats],
    headings: tuple[str, ...] = HEADINGS,
    finer: tuple[int, ...] = (0, 4),
) -> None:
    print(
        f"\n| {title} | {' | '.join(headings)} |\n"
        + "|---" * (len(headings) + 1 + title.count("|"))
        + "|"
    )
    for name, cells in rows.items():
        shown = (
            " / ".join(f"{value:.{1 + (place in finer)}f}" for value in np.atleast_1d(cell))
            for place, cell in enumerate(cells)
        )
        print(f"| {name} | {' | '.join(shown)} |")


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--next", action="store_true")
    parser.add_argument("--villages", type=Path, help="measure on these instead")
    arguments = parser.parse_args()
    cases = list(village_lists(arguments.villages)) or list(real_populations(arguments.folder))
    cases = list(filter(None, map(next_season, cases))) if arguments.next else cases
    results = {case.name: measured(case, arguments.samples) for case in cases}
    means = overall(
        {c.name: results[c.name] for c in cases if c.table.numbers(c.columns.y).max() > 1}
    )
    print_table(
        "`auto` under", {f"`{name}`": means[place, 0] for place, name in enumerate(DESIGNS)}
    )
    print_table("`auto`, `srswor` / `pps`", {name: own[:2, 0].T for name, own in results.items()})
    print_table(
        "`srswor` / `pps`", {f"`{spec}`": means[:2, place].T for place, spec in enumerate(SPECS)}
    )
