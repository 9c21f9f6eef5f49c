"""Tiny populations, and every sample of each design listed from its definition."""

from bisect import bisect
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, combinations, pairwise, product
from math import gcd
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from sae_engine.core import Answer
from sae_engine.core.bulletin import Paragraph, PrintedTable
from sae_engine.core.population import Partition, population_of
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design
from sae_engine.estimators import parse_spec
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import Project, load_project
from sae_engine.workflow import field_reply, run_study, take_on, with_answer, with_example_returns
from sae_engine.workflow.district import season
from sae_engine.workflow.examples import EXAMPLES, data_file

REFERENCE = Path(__file__).parent / "reference"
OFFICE = Path(__file__).parent / "office-files"
MU284, TEAL = data_file("mu284.csv"), data_file("teal.csv")
PROPERTY = (MU284, "--y", "REV84", "--x", "P75", "--domain", "REG")
SEATS = ("--y", "S82", "--x", "CS82", "--domain", "REG")

CHOICES = {
    "srswor": DesignChoice("srswor"),
    "stratified": DesignChoice("stratified"),
    "stratified across domains": DesignChoice("stratified", stratum="half"),
    "systematic": DesignChoice("systematic"),
    "systematic, whole list": DesignChoice("systematic", stratum="", sort_by="x"),
    "systematic across domains": DesignChoice("systematic", stratum="half"),
    "lahiri-midzuno": DesignChoice("lahiri-midzuno"),
    "lahiri-midzuno by domain": DesignChoice("lahiri-midzuno", stratum="domain"),
    "pps": DesignChoice("pps"),
    "pps, whole list": DesignChoice("pps", stratum="", size_measure="x"),
    "pps across domains": DesignChoice("pps", stratum="half"),
    "take-all": DesignChoice("take-all"),
    "adaptive": DesignChoice("adaptive", condition=12),
    "adaptive, 8 neighbours": DesignChoice("adaptive", condition=12, neighbours=8),
}


def estimators(*specs):
    return [word for spec in specs for word in ("--estimator", spec)]


def population(values, domain, columns=4):
    """With two more ways to stratify, a sort order, and a place on a grid for each unit."""
    values, count = np.array(values, float), len(domain)
    domains = Partition(tuple(map(str, range(max(domain) + 1))), np.array(domain))
    halves = Partition(("first", "second"), (np.arange(count) >= count * 0.4).astype(int))
    groups = np.unique(np.arange(count) ** 0.9 // 2, return_inverse=True)
    clusters = Partition(tuple(map(str, groups[0])), groups[1])
    return replace(
        population_of(values, domains),
        partitions={"half": halves, "domain": domains, "cluster": clusters},
        orders={"x": np.argsort(np.argsort(values[-1], kind="stable"))},
        size_measures={"x": values[-1] ** 2},
        grid=np.array(np.divmod(np.arange(count), columns)),
    )


def tiny():
    y = [3, 14, 20, 5, 9, 2, 17, 4, 26, 7, 11, 15]
    x = [2, 6, 11, 4, 3, 1, 7, 5, 12, 2.5, 8, 9]
    return population([y, x], [0, 1, 0, 0, 1, 1, 1, 0, 1, 1, 0, 1])


def medium(seed=3, units=240, domains=4):
    rng = np.random.default_rng(seed)
    domain = rng.integers(domains, size=units)
    x = rng.gamma(9, size=(2, units))
    y = (0.9 + 0.05 * domain) * x[0] + 0.2 * x[1] + rng.normal(size=units)
    return population([y, *x], domain, columns=16)


def pps_samples(choice, members, take, frame):
    """In exact fractions: cap the chances, lay them end to end, and try each stretch of starts."""
    x, domain = frame.values[1], frame.domains.codes
    sizes = (
        frame.size_measures["x"] if choice.size_measure else x + 0.2 * frame.domains.mean(x)[domain]
    )
    rest, certain = sorted(members, key=sizes.__getitem__), []
    while rest and sizes[rest[-1]] * (take - len(certain)) >= sizes[rest].sum():
        certain.append(rest.pop())
    exact = [Fraction(sizes[unit]) for unit in rest]
    ends = list(accumulate(size * (take - len(certain)) / sum(exact) for size in exact))
    found = Counter()
    for start, end in pairwise(sorted({0, 1, *(end % 1 for end in ends)})):
        cuts = (start + k for k in range(take - len(certain)))
        found[frozenset([*certain, *(rest[bisect(ends, cut)] for cut in cuts)])] += float(
            end - start
        )
    return found


def stratum_samples(choice, members, take, frame):
    """Each sample of one stratum, with its chance."""
    size = len(members)
    if choice.name == "systematic":
        if choice.sort_by:
            members = sorted(members, key=lambda unit: frame.values[1, unit])
        step = int(size / take + 0.5)
        step = size // take if size // gcd(size, step) < take else step
        starts = range(step if size % take == 0 else size)
        found = Counter(
            frozenset(members[(s + j * step) % size] for j in range(take)) for s in starts
        )
    elif choice.name == "pps":
        found = pps_samples(choice, members, take, frame)
    elif choice.name == "lahiri-midzuno":
        found = {frozenset(s): frame.values[1, list(s)].sum() for s in combinations(members, take)}
    else:
        found = dict.fromkeys(map(frozenset, combinations(members, take)), 1)
    total = sum(found.values())
    return [(sample, weight / total) for sample, weight in found.items()]


class Listed:
    """A design with all its samples, as one block."""

    def __init__(self, choice, frame, size):
        self.design = design = build_design(choice, frame, size)
        by_stratum = [
            stratum_samples(choice, np.flatnonzero(design.strata.codes == h).tolist(), take, frame)
            for h, take in enumerate(design.layout.strata.takes)
        ]
        together = list(product(*by_stratum))
        self.samples = [sorted(set().union(*(s for s, _ in parts))) for parts in together]
        self.chance = np.array([np.prod([chance for _, chance in parts]) for parts in together])
        self.units = np.sort(np.argsort(design.layout.order)[self.samples], axis=1)
        self.block, self.truth = design.block(self.units), frame.truth

    def estimate(self, spec):
        return estimate(spec, self.design, self.block)

    def expect(self, values):
        """The expectation over the samples in which a value is defined."""
        values = np.broadcast_to(values, (len(self.chance), np.shape(values)[1]))
        known = np.isfinite(values)
        return self.chance @ np.where(known, values, 0) / (self.chance @ known)


def constants(spec, design):
    parsed = parse_spec(spec)
    return parsed.estimator, parsed.estimator.settle(
        design, parsed.bound(design.layout.known.names)
    )


def estimate(spec, design, block):
    estimator, settled = constants(spec, design)
    return estimator.estimate(block, settled)


def theory(spec, design):
    estimator, settled = constants(spec, design)
    return estimator.theory(design, settled)


def report_of(sae, tmp_path, *arguments):
    """The report of a command, as its saved study holds it."""
    sae(*arguments, "--save", tmp_path / "kept.sae")
    return load_project(tmp_path / "kept.sae").outcome.report


def table(bulletin):
    return next(part for part in bulletin.parts if isinstance(part, PrintedTable))


def prose(bulletin):
    return " ".join(part.text for part in bulletin.parts if isinstance(part, Paragraph))


def section(report, title):
    return {one.title: one for one in report.sections}[title]


AREA = ("--y", "Area now", "--x", "Area last", "--domain", "Circle")


SMALL = {"d": list("aabbbb"), "x": [1, 2, 3, 4, 5, 6], "y": [2, 5, 4, 9, 9, 14]}


EXAMPLE = {example.id: example for example in EXAMPLES}


def advice(sae, tmp_path, *flags):
    report = report_of(sae, tmp_path, "compare", *flags)
    return report.handover, " ".join(report.sections[0].paragraphs)


SEASON, POPULATIONS = (Path(__file__).parent / name for name in ("season", "populations"))
OFFICE_JOBS = Path(__file__).parent / "office-jobs"
NIL = ("--marker", "Nil=zero")
XY = ("--y", "y", "--x", "x", "--domain", "domain")


def cells_of(path):
    """Every value of each sheet of a workbook, hidden ones too."""
    book = openpyxl.load_workbook(path)
    return {
        sheet.title: [v for row in sheet.values for v in row if v is not None] for sheet in book
    }


def edited_sheet(source, target, change):
    """A copy of a field sheet, after `change(row as a dict of cells)` on each line."""
    book = openpyxl.load_workbook(source)
    header, *rows = book.worksheets[0].iter_rows()
    for row in rows:
        change({name.value: cell for name, cell in zip(header, row, strict=True)})
    book.save(target)
    return target


def published(found):
    """The rows of the first estimator, by domain."""
    return found[found.estimator == found.estimator.iloc[0]].set_index("domain")


read_excel = partial(pd.read_excel, engine="openpyxl")


def season_drawn():
    """The example season, compared and then drawn as that recommends."""
    project = season()
    handover = run_study(project.study, project.inputs).report.handover
    assert handover is not None
    study = take_on(project.study, project.inputs, handover, "draw")
    return Project(study, project.inputs, run_study(study, project.inputs))


def season_estimated(corrected=True):
    """The example season with Estimate's results. Unless `corrected`, its query is still open."""
    project = with_example_returns(season_drawn())
    study, inputs = project.study, project.inputs
    for query in Preparation(study, inputs).queries() if corrected else ():
        reply = field_reply(project, query.unit, query.variable)
        assert reply is not None
        answer = Answer(query.unit, query.variable, query.reported, "corrected", reply)
        study = with_answer(study, answer)
    return Project(study, inputs, run_study(study, inputs))
