"""How often a plan from a sample holds the true error in its range.

Run `python -m tools.accuracy planning FOLDER`.

A simple random sample of each list is handed to Compare, with the list and then alone with its
weights. The typical error of the advised estimator on the stand-ins is set against the one that
it has on the true y, under the same design and size; and on next season's, if the list has it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sae_engine.core.study import Columns, DesignChoice, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.importing.table import Table
from sae_engine.jobs.compare.comparison import Comparison, compare
from sae_engine.jobs.draw import draw
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.stand_ins.population import SPAN
from sae_engine.support import Floats
from sae_engine.support.progress import unwatched
from tools.accuracy.populations import RealPopulation, folder_parser, real_populations

ESTIMATORS = ("auto", "direct-mean")
KINDS = ("With the list", "Survey alone")


def compared(study: Study, table: Table) -> Comparison:
    return compare(Preparation(study, Inputs(table)), unwatched, 1)


def ratios(case: RealPopulation, listed: bool, seeds: range, replicates: int) -> Floats:
    """True over predicted error: seasons × samples."""
    table, given = case.table, case.columns
    y, x, domain = table.numbers(given.y), table.numbers(given.x[0]), table.text(given.domain)
    columns = given if listed else replace(given, x=())
    design = DesignChoice("pps" if listed else "stratified")
    study = Study(columns=columns, designs=(design,), sizes=(case.size,), estimators=ESTIMATORS)
    seasons = [given.y, *["y_next"] * table.has("y_next")]
    true = [
        compared(replace(study, columns=replace(columns, y=own), replicates=500), table).entries
        for own in seasons
    ]

    def by_sample() -> Iterator[list[float]]:
        for seed in seeds:
            drawing = replace(study, job="draw", designs=(DesignChoice(),), seed=seed)
            units = draw(Preparation(drawing, Inputs(table))).units
            if listed:
                seen = np.where(np.isin(np.arange(len(y)), units), y, np.nan)
                data, roles = {"d": domain, "x": x, "y": seen}, Columns("y", ("x",), "d")
            else:
                weights = np.full(len(units), len(y) / len(units))
                data = {"d": domain[units], "w": weights, "y": y[units]}
                roles = Columns("y", (), "d", weight="w")
            plan = replace(
                study, columns=roles, sizes=(str(len(units)),), replicates=replicates, seed=seed
            )
            best = compared(plan, table_from_columns(case.name, data)).ranking.best
            assert best is not None
            yield [entries[best.place].typical_error / best.typical_error for entries in true]

    return np.array([*by_sample()]).T


def summed_up(found: Floats) -> str:
    """The plans, the shares under, in and over the range, and the ratio's 10th to 90th centile."""
    under, over = np.mean(found < SPAN[0]), np.mean(found > SPAN[1])
    low, middle, high = np.percentile(found, (10, 50, 90))
    shares = f"{under:.0%} | {1 - under - over:.0%} | {over:.0%}"
    return f"{len(found)} | {shares} | {middle:.2f} ({low:.2f} to {high:.2f})"


def main() -> None:
    parser = folder_parser(__doc__)
    parser.set_defaults(samples=10)
    parser.add_argument("--replicates", type=int, default=200, help="in each plan")
    parser.add_argument("--seed", type=int, default=1, help="of the first sample")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.samples)
    print("| List | From | Plans | Under | Held | Over | True ÷ predicted |\n" + "|---" * 7 + "|")
    for kind in KINDS:
        found = []
        for case in real_populations(arguments.folder):
            with np.errstate(all="ignore"):
                found.append(ratios(case, kind == KINDS[0], seeds, arguments.replicates))
            print(f"| {case.name} | {kind} | {summed_up(found[-1][0])} |", flush=True)
        for season, title in enumerate(("All", "All, a season later")):
            if every := [each[season] for each in found if len(each) > season]:
                print(f"| **{title}** | {kind} | {summed_up(np.concatenate(every))} |")
