"""Each domain's direct estimate and its variance, worked out elsewhere."""

from dataclasses import replace
from functools import partial

import numpy as np

from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.observed import GivenBlock
from sae_engine.designs.blocks.series import DirectSeries
from sae_engine.frames.domain_table import DomainTable
from sae_engine.frames.field.sample import Sample, require_answers
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.rows import require
from sae_engine.frames.season_table import SeasonTable
from sae_engine.frames.shapes.reader import DOMAIN, SIZE, Reader, Role, X, Y
from sae_engine.importing.table import Table
from sae_engine.support import Floats, InputError, Memo, later, named, shortened, tr


class Areas(Reader):
    """`y` is the direct estimate, `variance` its variance, and `x` covariates of the domain."""

    shape, row_words, jobs = "areas", later("One area: its direct estimate"), ("estimate",)
    has_units, gains_areas = False, True

    def roles(self, study: Study) -> dict[str, Role]:
        return {
            "y": replace(Y, title=later("Direct estimate of the mean (y)")),
            "x": replace(X, title=later("Known for every area (auxiliary, x)")),
            "domain": DOMAIN,
            "size": replace(SIZE, hint=later("Optional; totals need it.")),
            "variance": Role(later("Variance"), later("Its variance or standard error")),
            "effective_n": Role(
                later("Effective n"),
                later("Effective sample size"),
                later("For proportions; it can stand in for the variance."),
            ),
            "season": Role(
                later("Season"),
                later("Season or year"),
                later("Optional; for a table with a row for each area and season."),
            ),
        }

    def sample(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> Sample:
        return _given(study, target, inputs.table)


def _given(study: Study, target: Target, table: Table) -> Sample:
    """A direct estimate and its variance, for each domain and any season; either may be blank."""
    columns = study.columns
    require(target.y, "y", tr("Choose the column that holds each area's direct estimate."))
    require(
        columns.variance or columns.effective_n,
        "variance",
        tr("Choose the column that holds the variance of each direct estimate."),
    )
    notes, guessed = [], study.size_guessed and table.has(columns.size)
    if guessed and np.isnan(table.reading(columns.size).values).any():
        words = tr(
            "“{column}” has gaps, so it was not taken as the areas' sizes.", column=columns.size
        )
        notes, columns = [words], replace(columns, size="")
    read = SeasonTable if columns.season else partial(DomainTable, needs_sizes=False)
    source = read(replace(study, columns=columns), target, table)
    estimates, effective = source.numbers(target.y, "y"), None
    if columns.effective_n:
        effective = source.variances(columns.effective_n, "effective_n")
        effective[effective == 0] = np.nan
    if effective is None or columns.variance:
        variances = source.variances(columns.variance, "variance")
        variances = variances**2 if study.errors == "standard-errors" else variances
    else:
        shares = source.rows.numbers(target.y, "y")
        source.rows.refuse(
            (shares < 0) | (shares > 1),
            target.y,
            "y",
            later("“{column}” is not from 0 to 1 in {place}."),
        )
        variances = np.where(estimates % 1 == 0, np.nan, estimates * (1 - estimates) / effective)
    require_answers(estimates, target.y, [table])
    told = tuple(dict.fromkeys(source.rows.notes + notes))
    if isinstance(source, SeasonTable):
        _require_each_season(source, estimates, target.y)
        blocks = _linked(source, estimates, variances, effective)
    else:
        blocks = [GivenBlock(source.known, estimates, variances, effective)]
    unknown, warnings = np.full(len(source.known.names), np.nan), _zero_warnings(blocks)
    names = source.names if isinstance(source, SeasonTable) else ("",)
    *earlier, latest = (
        Sample(block, unknown, unknown, told, warnings, sizes_known=bool(columns.size), season=name)
        for block, name in zip(blocks, names, strict=True)
    )
    return replace(latest, earlier_seasons=tuple(earlier))


def _require_each_season(source: SeasonTable, estimates: Floats, y: str) -> None:
    if (empty := np.flatnonzero(np.isnan(estimates).all(axis=1))).size:
        message = tr(
            "“{column}” is blank in every row for {season}. Fill in that season's estimates, or "
            "leave its rows out.",
            column=shortened(y, 60),
            season=shortened(source.names[empty[0]], 40),
        )
        raise InputError("empty-season", message, "season")


def _linked(
    source: SeasonTable, estimates: Floats, variances: Floats, effective: Floats | None
) -> list[GivenBlock]:
    """A block for each season. They share the series, and the range that marks a proportion."""
    blocks = [
        GivenBlock(
            source.known_in(at), own, variances[at], None if effective is None else effective[at]
        )
        for at, own in enumerate(estimates)
    ]
    noise = np.vstack([block.direct.covariance(0, 0) for block in blocks])
    series = DirectSeries(source.steps, estimates, noise, source.x, source.source)
    span = np.nanmin(estimates, keepdims=True), np.nanmax(estimates, keepdims=True)
    for at, block in enumerate(blocks if len(blocks) > 1 else ()):
        block.series, block.season, block.span = series, at, span
    return blocks


def _zero_warnings(blocks: list[GivenBlock]) -> tuple[str, ...]:
    zero = np.any([block.direct.covariance(0, 0)[0] == 0 for block in blocks], axis=0)
    if not (exact := [blocks[0].known.names[a] for a in np.flatnonzero(zero)]):
        return ()
    warning = tr(
        "The variance is 0, or mere rounding error, for {domains}. That comes from identical "
        "values far more often than from a census, so such areas are withheld. If it was not a "
        "census, leave the variance blank, and the model will estimate the area.",
        domains=named(exact, "area"),
    )
    return (warning,)
