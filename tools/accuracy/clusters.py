"""Measure coverage under clusters and in larger areas: `python -m tools.accuracy clusters FOLDER`.

The real lists have neither, so both are made. A larger area is five domains in a row. A cluster
is six units of a domain: next to each other in the file (`loose`), or in their ratio of y to x
(`tight`), which makes them more alike than any real village's. Three are drawn from each.
"""

import numpy as np

from sae_engine.core.study import DesignChoice, Domains, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.compare.comparison import compare
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.arrays import Floats, finite, mean_known, places_within
from sae_engine.support.progress import unwatched
from tools.accuracy.estimators import overall, print_table
from tools.accuracy.populations import RealPopulation, folder_parser, real_populations

DESIGNS = {
    "`two-stage`, loose": DesignChoice("two-stage", cluster="loose", per_cluster=3),
    "`two-stage`, tight": DesignChoice("two-stage", cluster="tight", per_cluster=3),
    "`srswor`": DesignChoice(),
    "`pps`": DesignChoice("pps"),
}
HEADINGS = ("SRSE ÷ direct", "Domains", "Larger areas", "The whole", "Off by a third", "Publish")


def with_groups(case: RealPopulation) -> Inputs:
    table, columns = case.table, case.columns
    domain, y, x = (
        table.labels(columns.domain).codes,
        table.numbers(columns.y),
        table.numbers(columns.x[0]),
    )
    made = {columns.domain: table.text(columns.domain), columns.y: y, columns.x[0]: x}
    made["area"] = domain // 5
    for name, key in (("loose", np.arange(len(y))), ("tight", (y + 1) / (x + 1))):
        order = np.lexsort((key, domain))
        made[name] = np.zeros(len(y))
        made[name][order] = domain[order] * len(y) + places_within(np.bincount(domain)) // 6
    made["tight"] = np.random.default_rng(1).permutation(len(y) * (domain.max() + 1))[
        made["tight"].astype(int)
    ]
    return Inputs(table_from_columns(case.name, made))


def measured(case: RealPopulation, samples: int, spec: str = "auto") -> Floats:
    """Designs × `HEADINGS`. The SRSE is over that of `direct-ratio` under the same design."""
    study = Study(
        columns=case.columns,
        domains=Domains(levels=("area",)),
        designs=tuple(DESIGNS.values()),
        sizes=(case.size,),
        estimators=(spec, "direct-ratio"),
        replicates=samples,
        coverage=True,
    )
    with np.errstate(all="ignore"):
        found = compare(Preparation(study, with_groups(case)), unwatched)
        tiers = zip(*(each.measures for each in (found, *found.larger.values())), strict=True)
        return np.array(
            [
                (
                    np.divide(*mean_known(own[0].srse[:2])),
                    *(100 * mean_known(each.coverage[0]) for each in own),
                    100 * finite(own[0].among_published("published_wrong")[0], 0.0),
                    100 * mean_known(own[0].published[0]),
                )
                for own in tiers
            ]
        )


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--estimator", default="auto")
    given = parser.parse_args()
    cases = [c for c in real_populations(given.folder) if c.table.numbers(c.columns.y).max() > 1]
    results = {case.name: measured(case, given.samples, given.estimator) for case in cases}
    every, means = np.array([*results.values()]), overall(results, published=5)
    print_table(f"`{given.estimator}` under", dict(zip(DESIGNS, means, strict=True)), HEADINGS)
    print_table(
        "Least in any population",
        dict(zip(DESIGNS, every.min(axis=0)[:, 1:4], strict=True)),
        HEADINGS[1:4],
        (),
    )
    print_table(
        "loose / tight / `srswor` / `pps`", {name: own.T for name, own in results.items()}, HEADINGS
    )
