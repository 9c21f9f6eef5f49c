"""Pieces that the reports of all three jobs are built from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sae_engine.core.jobs import job_of
from sae_engine.core.report import Column, Listing, Section
from sae_engine.core.study import Study
from sae_engine.estimators.plan import Plan
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.frames.variables import y_names
from sae_engine.importing import Table
from sae_engine.support import Ints, digits, shortened, tr
from sae_engine.version import __version__

Kind = Literal["count", "number", "percent", "share"]


def texts(values: Iterable[str]) -> NDArray[Any]:
    """Strings as an object array."""
    return values if isinstance(values, np.ndarray) else np.array(list(values), object)


def text(
    key: str, title: str, values: Iterable[str], help: str = "", tones: Ints | None = None
) -> Column:
    """A column of text."""
    return Column(key, title, texts(values), "text", help, tones)


def number(
    key: str,
    title: str,
    values: ArrayLike,
    kind: Kind = "number",
    help: str = "",
    tones: Ints | None = None,
) -> Column:
    """A column of numbers; a table of them is read row by row."""
    return Column(
        key,
        title,
        np.asarray(values, float).ravel(),
        kind,
        help,
        None if tones is None else tones.ravel(),
    )


def filled(columns: Iterable[Column]) -> tuple[Column, ...]:
    """The columns that have something in them."""
    return tuple(
        c for c in columns if (c.values != "" if c.kind == "text" else ~np.isnan(c.values)).any()
    )


def stacked(parts: Sequence[Sequence[Column]]) -> tuple[Column, ...]:
    """Tables that have the same columns, one under another."""
    return tuple(
        replace(
            alike[0],
            values=np.concatenate([column.values for column in alike]),
            tones=None
            if alike[0].tones is None
            else np.concatenate([c.tones for c in alike if c.tones is not None]),
        )
        for alike in zip(*parts, strict=True)
    )


def figure(value: float) -> str:
    """An estimate for a sentence."""
    return digits(value, ",.0f") if abs(value) >= 999.5 else f"{value:.3g}"


def pairs(
    title: str, headers: tuple[str, str], rows: Sequence[tuple[str, str]], note: str = ""
) -> Listing:
    """A table of two columns of text."""
    names, values = zip(*rows, strict=True)
    return Listing(
        title, (text("name", headers[0], names), text("value", headers[1], values)), note
    )


def percent(value: float) -> str:
    """A percentage for a sentence."""
    return digits(value, ",.0f" if abs(value) >= 99.95 else ".1f").removesuffix(".0") + "%"


def methods_table(plans: Sequence[Plan]) -> Listing:
    """Each estimator's formula and source."""
    estimators = [plan.spec.estimator for plan in plans]
    return Listing(
        tr("Estimators"),
        (
            text("estimator", tr("Estimator"), (plan.label for plan in plans)),
            text("formula", tr("Formula"), (estimator.formula for estimator in estimators)),
            text("source", tr("Source"), (estimator.source for estimator in estimators)),
            text(
                "spec", tr("On the command line"), (shortened(plan.spec.text, 80) for plan in plans)
            ),
        ),
        tr(
            "ȳ and x̄ are sample means: the area's own for a direct estimator, the whole sample's "
            "(or the region's) for a synthetic one. X̄ is the area's known mean of x."
        ),
    )


def settings_section(
    study: Study,
    inputs: Inputs,
    own: Sequence[tuple[str, str]],
    notes: Sequence[str],
    *more: Listing,
) -> Section:
    """Everything needed to repeat a job, and every note on its data."""
    columns, domains = study.columns, study.domains
    words = {"y": "", "x": "", "domain": "", "region": tr("Region"), "id": tr("Id")}
    words |= {part: role.name for part, role in reader_of(study).roles(study).items()}
    words |= {
        "stratum_size": tr("Clusters in the stratum"),
        "cluster_size": tr("Units in the cluster"),
    }
    several = {"y": y_names(study), "x": (*columns.x, *columns.factors)}
    roles = {
        name: several.get(part, [getattr(columns, part)]) for part, name in words.items() if name
    }
    rows = [
        (tr("Made by"), f"SAE Workbench {__version__}"),
        (tr("Job"), job_of(study).title),
        *_file_rows(tr("Source file"), inputs.table),
        *(row for sample in inputs.samples for row in _file_rows(tr("Sample file"), sample)),
        *(row for table in inputs.areas for row in _file_rows(tr("Table of areas"), table)),
        *(
            (role, ", ".join(inputs.header(name) for name in names if name))
            for role, names in roles.items()
        ),
        (
            tr("Rows kept"),
            "; ".join(f"{column} = {', '.join(values)}" for column, values in domains.keep),
        ),
        (tr("Larger areas"), ", ".join(domains.larger)),
        (tr("Groups"), ", ".join(study.by)),
        (tr("Known extent"), "; ".join(f"{y}: {own.column}" for y, own in study.meanings.extents)),
        (tr("Names matched"), "; ".join(f"{a} → {b}" for j in study.joins for a, b in j.paired)),
        (tr("Own auxiliaries"), "; ".join(f"{y}: {x}" for y, x in study.variables.own_x if x)),
        (tr("Neighbours from"), study.adjacency.source if study.adjacency else ""),
        (tr("Areas dropped"), ", ".join(domains.dropped)),
        (tr("Areas renamed"), "; ".join(f"{old} → {new}" for old, new in domains.renamed)),
        (tr("Similar areas"), "; ".join(f"{name}: {group}" for name, group in domains.groups)),
        (
            tr("Incomplete rows"),
            tr("Left out; see the notes") if study.leave_out_incomplete else "",
        ),
        *own,
    ]
    tables = [pairs(tr("Settings"), (tr("Setting"), tr("Value")), [(k, v) for k, v in rows if v])]
    if notes:
        tables.append(Listing(tr("Notes"), (text("note", tr("Note"), notes),), frozen=0))
    return Section(tr("Settings"), tables=(*tables, *more))


def benchmark_row(study: Study) -> tuple[str, str]:
    """What the estimates are scaled to, for the settings."""
    totals = "; ".join(
        f"{name} {digits(total, ',.10g')}".strip() for name, total in study.release.official_totals
    )
    official = (
        tr("the true total")
        if job_of(study).knows_y
        else tr("the official total ({totals})", totals=totals)
    )
    words = {"none": "", "direct": tr("the sample's own total"), "official": official}
    return tr("Benchmarked to"), words[study.release.benchmark]


def _file_rows(title: str, table: Table) -> list[tuple[str, str]]:
    return [
        (title, table.name),
        *((f"{title}: {name.lower()}", value) for name, value in table.detected),
    ]
