"""Measure `auto` where Publish is hardest to earn.

Run `python -m tools.accuracy hard_cases FOLDER --villages FILE --case NAME`. `villages.py`
describes the file. A figure is wrong if it is off by over a third.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from sae_engine.core.reasons import PUBLISH
from sae_engine.core.study import WHOLE_LEVEL, Columns, DesignChoice, Domains, Release, Study
from sae_engine.designs.registry import build_design
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.frames.inputs import Inputs
from sae_engine.importing.reading import table_from_columns
from sae_engine.jobs.change import clear_changes
from sae_engine.jobs.compare.comparison import Comparison, compare
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.release import Evidence, judge
from sae_engine.reporting.bulletin.sentences import points
from sae_engine.support.arrays import finite, mean_known
from sae_engine.support.progress import unwatched
from tools.accuracy.field_runs import FullList, Score, estimated, found, scored
from tools.accuracy.populations import counted_once, folder_parser, real_populations
from tools.accuracy.villages import PersonSurvey, village_lists

Row = dict[str, float]
_XY = Columns("y", ("x",), "domain")
_FIELD = Study(
    "estimate",
    columns=replace(_XY, selected="selected"),
    domains=Domains(levels=(WHOLE_LEVEL,)),
    designs=(DesignChoice(cluster=""),),
    estimators=("auto",),
)
_STRUCK = (0.1, 0.3, 0.5, 0.7, 0.9)
"""Where the domains that are changed in turn stand, in order of their number of units."""


def rare_share(survey: PersonSurvey, samples: int) -> tuple[Score, Score]:
    """The tehsils' figures, and the districts'."""
    rng = np.random.default_rng(1)
    tables = [estimated(survey.study, survey.draw(rng)) for _ in range(samples)]
    return (
        scored((table.at() for table in tables), survey.truth("tehsil")),
        scored((table.at("area") for table in tables), survey.truth("district")),
    )


def flood(units: FullList, samples: int) -> Row:
    """y is halved in one domain. How often is its figure published and wrong?"""
    wrong, covered = [], []
    for name in _struck(units):
        halved = units._replace(y=np.where(units.domain == name, units.y / 2, units.y))
        result = _compared(halved, samples)
        own, at = result.measures[0], (0, result.population.domains.names.index(name))
        wrong.append(100 * own.published[at] * float(finite(own.published_wrong[at], 0.0)))
        covered.append(100 * own.coverage[at])
    return {
        "Published and wrong": np.mean(wrong),
        "In the worst domain": max(wrong),
        "Coverage": np.mean(covered),
        "Publish, with no flood": 100 * _compared(units, samples).measures[0].published[0].mean(),
    }


def larger_areas(units: FullList, samples: int, design: str = "srswor") -> Row:
    """The error of the whole; and the intervals of larger areas, over the width needed."""
    result = _compared(units, samples, design, ("area",))
    areas, whole = (each.measures[0] for each in result.larger.values())
    row = {
        "Domains' SRSE": mean_known(result.measures[0].srse[0]),
        "Whole's SRSE": whole.srse[0, 0],
        "÷ ratio estimate": whole.srse[0, 0] / whole.srse[1, 0],
    }
    for name, own in (("Areas", areas), ("Whole", whole)):
        row[f"{name}: width"] = mean_known(finite(own.width[0] / 3.92 / own.srse[0]))
        row[f"{name}: coverage"] = 100 * mean_known(own.coverage[0])
    return {name: float(value) for name, value in row.items()}


def table_of_estimates(units: FullList, samples: int) -> Row:
    """Only each domain's direct ratio estimate and variance are handed over, and one is blank."""
    rng, tables, borrowed = np.random.default_rng(1), [], []
    names, first, code = np.unique(units.domain, return_index=True, return_inverse=True)
    sizes = np.bincount(code)
    known = {"domain": names, "area": units.area[first], "N": sizes}
    known["x"] = np.bincount(code, units.x) / sizes
    direct = replace(_FIELD, estimators=("direct-ratio",))
    study = replace(
        _FIELD,
        shape="areas",
        columns=replace(_XY, size="N", variance="v"),
        domains=Domains(levels=("area",)),
    )
    for turn in range(samples):
        blank = turn % len(names)
        chosen = units.drawn(rng) & (code != blank)
        rows = estimated(direct, _returned(units, chosen, chosen)).at()
        table = table_from_columns("estimates", known | {"y": rows.mean, "v": rows.mse})
        tables.append(estimated(study, Inputs(table)))
        borrowed.append(tables[-1].at().flag[blank] == PUBLISH)
    row = {"Publish, with no sample": 100 * np.mean(borrowed)}
    for name, level, truth in (
        ("Domains", "", units.truth("domain")),
        ("Areas", "area", units.truth("area")),
        ("Whole", WHOLE_LEVEL, float(units.y.mean())),
    ):
        score = scored((table.at(level) for table in tables), truth)
        row |= {f"{name}: {key}": getattr(score, key) for key in ("error", "width", "coverage")}
    return row | {"Whole: bias": score.bias}


def refusals(units: FullList, samples: int) -> Row:
    """The chance of an answer falls from 98% for the least x to 34% for the greatest."""
    chance = 0.98 - 0.64 * np.argsort(np.argsort(units.x)) / len(units.x)
    row: Row = {}
    for name, x in (("No x", ()), ("With x", ("x",))):
        rng, wholes = np.random.default_rng(1), []
        study = replace(_FIELD, columns=replace(_FIELD.columns, x=x))
        for _ in range(samples):
            inputs = _returned(units, units.drawn(rng), rng.random(len(chance)) < chance)
            wholes.append(estimated(study, inputs).at(WHOLE_LEVEL))
        score = scored(wholes, float(units.y.mean()))
        row |= {f"{name}: {key}": getattr(score, key) for key in ("bias", "coverage", "published")}
    return row


def false_change(units: FullList, samples: int) -> Row:
    """Each domain's y is scaled to 10% above its x, but for one whose total has not changed."""
    code = np.unique(units.domain, return_inverse=True)[1]
    level = units.y * finite(np.bincount(code, units.x) / np.bincount(code, units.y), 0.0)[code]
    false, true = [], []
    for name in _struck(units):
        risen = units._replace(y=level * np.where(units.domain == name, 1, 1.1))
        prepared = _prepared(risen, samples)
        (choice, size), population = prepared.cases()[0], prepared.population()
        design, last = build_design(choice, population, size), population.known.x_means[0]
        block = design.block(design.draw(np.random.default_rng(1), samples))
        evidence = Evidence(block.direct.count, block.known.sizes)
        verdict = judge(AUTOMATIC, AUTOMATIC.estimate(block, {}), block, evidence, Release())
        plain = 1 * (last < verdict.lower) - (last > verdict.upper)
        ruled = clear_changes(verdict, last, block, block.layout.domains)
        moved = np.array([plain, ruled]) * (verdict.flag == PUBLISH)
        unchanged = np.array(population.domains.names) == name
        false.append(100 * np.mean(moved[:, :, unchanged] != 0, axis=(1, 2)))
        true.append(100 * np.mean(moved[:, :, ~unchanged] > 0, axis=(1, 2)))
    found = {"false": np.mean(false, 0), "worst": np.max(false, 0), "rises": np.mean(true, 0)}
    rules = enumerate(("Interval alone", "The rule"))
    return {f"{rule}: {key}": own[at] for at, rule in rules for key, own in found.items()}


def highest(units: FullList, samples: int) -> Row:
    """How often the bulletin names a domain as the highest, and how often it then truly is."""
    rng, truth, named, right = np.random.default_rng(1), units.truth("domain"), [], []
    totals = {name: mean * (units.domain == name).sum() for name, mean in truth.items()}
    for _ in range(samples):
        chosen = units.drawn(rng)
        findings = found(_FIELD, _returned(units, chosen, chosen))
        said = re.search(r"the highest figure shown is for (\w+)", " ".join(points(findings, "")))
        named.append(bool(said))
        right.append(bool(said and totals[said[1]] == max(totals.values())))
    return {"Named": 100 * np.mean(named), "Named wrongly": 100 * np.mean(np.array(named) > right)}


def _struck(units: FullList) -> list[str]:
    names, code, sizes = np.unique(units.domain, return_inverse=True, return_counts=True)
    ordered = [a for a in np.argsort(sizes, kind="stable") if units.y[code == a].any()]
    return [str(names[ordered[int(place * len(ordered))]]) for place in _STRUCK]


def _returned(units: FullList, selected: np.ndarray, answered: np.ndarray) -> Inputs:
    return units.inputs(y=np.where(selected & answered, units.y, np.nan), selected=1 * selected)


def _compared(
    units: FullList, samples: int, design: str = "srswor", levels: tuple[str, ...] = ()
) -> Comparison:
    return compare(_prepared(units, samples, design, levels), unwatched, threads=1)


def _prepared(
    units: FullList, samples: int, design: str = "srswor", levels: tuple[str, ...] = ()
) -> Preparation:
    study = Study(
        columns=_XY,
        domains=Domains(levels=levels),
        designs=(DesignChoice(design),),
        sizes=(str(units.size),),
        estimators=("auto", "synthetic-ratio"),  # The second adds up to the plain ratio estimate.
        replicates=samples,
        coverage=True,
    )
    return Preparation(study, units.inputs())


CASES: dict[str, Callable[[FullList, int], Row]] = {
    "flood": flood,
    "larger": larger_areas,
    "larger-pps": lambda units, samples: larger_areas(units, samples, "pps"),
    "table": table_of_estimates,
    "refusals": refusals,
    "change": false_change,
    "highest": highest,
}


def _print(rows: dict[str, Row]) -> None:
    headings = [*next(iter(rows.values()))]
    print(f"\n| | {' | '.join(headings)} |\n" + "|---" * (len(headings) + 1) + "|")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{value:.2f}' for value in row.values())} |")


def _mean(rows: dict[str, Row]) -> Row:
    every, weights = counted_once({name: np.array([*row.values()]) for name, row in rows.items()})
    return dict(zip(next(iter(rows.values())), np.average(every, 0, weights), strict=True))


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--villages", type=Path)
    parser.add_argument("--size", default="1000", help="of the sample of villages")
    parser.add_argument("--case", choices=["share", *CASES], default="flood")
    given = parser.parse_args()
    if given.case == "share":
        if not given.villages:
            parser.error("the case of shares needs --villages")
        rows = {}
        for counted in ("aglab", "other", "flit"):
            scores = rare_share(PersonSurvey.of_file(given.villages, counted), given.samples)
            for level, score in zip(("tehsils", "districts"), scores, strict=True):
                rows[f"{counted}, {level}"] = score._asdict()
        _print(rows)
        return
    villages = list(village_lists(given.villages, given.size))
    lists = list(real_populations(given.folder)) if given.folder else []
    lists = [case for case in lists if case.table.numbers(case.columns.y).max() > 1]
    for cases in filter(None, (villages, lists)):
        with np.errstate(all="ignore"):
            rows = {c.name: CASES[given.case](FullList.of(c), given.samples) for c in cases}
        _print(rows | {"Mean": _mean(rows)})
