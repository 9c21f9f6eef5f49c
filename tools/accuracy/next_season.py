"""Try the advised sample size on the following season.

Run `python -m tools.accuracy next_season FOLDER`.

Each list with a `y_next` is compared as the window would, and the size that is found is then
simulated a season later, from another seed, under a range of margins.
"""

from dataclasses import replace

import numpy as np

from sae_engine.core.study import Reading, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.compare.comparison import compare
from sae_engine.jobs.compare.sample_size import find_sizes, recommended_search, with_margin
from sae_engine.jobs.preparation import Preparation
from sae_engine.support.progress import unwatched
from sae_engine.workflow.carrying import for_the_window
from tools.accuracy.populations import RealPopulation, folder_parser, next_season, real_populations

MARGINS = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0)


def shares_passing(
    case: RealPopulation, later: RealPopulation, samples: int
) -> tuple[str, list[float]]:
    """The advice, and the percentage of domains that pass next season under each margin."""
    inputs = Inputs(case.table)
    study = for_the_window(Study(columns=case.columns), inputs)
    study = replace(study, replicates=samples, reading=Reading(find_size=True))
    comparison = compare(Preparation(study, inputs), unwatched)
    searches = find_sizes(comparison, unwatched, None)
    if (found := recommended_search(searches)) is None:
        return "None", []
    units, shares = len(case.table), []
    for margin in MARGINS:
        size, spec = with_margin(found.size or 0, units, margin), found.entry.plan.spec.text
        again = Study(
            columns=later.columns,
            designs=(found.choice,),
            sizes=(str(size),),
            estimators=(spec,),
            replicates=samples,
            seed=99,
        )
        shares.append(100 * compare(Preparation(again, inputs), unwatched).entries[0].share_meeting)
    return f"`{spec}`, `{found.choice.name}`, {found.size} of {units}", shares


def main() -> None:
    arguments = folder_parser(__doc__).parse_args()
    print(
        f"| List | Found | {' | '.join(map(str, MARGINS))} |\n" + "|---" * (len(MARGINS) + 2) + "|"
    )
    for case in real_populations(arguments.folder):
        if later := next_season(case):
            with np.errstate(all="ignore"):
                advice, shares = shares_passing(case, later, arguments.samples)
            print(
                f"| {case.name} | {advice} | {' | '.join(f'{s:.0f}' for s in shares)} |", flush=True
            )
