"""Each domain's direct estimate and its variance, worked out elsewhere."""

from dataclasses import replace

import numpy as np

from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.observed import GivenBlock
from sae_engine.frames.domain_table import DomainTable
from sae_engine.frames.field.sample import Sample, require_answers
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.rows import require
from sae_engine.frames.shapes.reader import DOMAIN, SIZE, Reader, Role, X, Y
from sae_engine.importing.table import Table
from sae_engine.support import Memo, later, named, tr


class Areas(Reader):
    """`y` is the direct estimate, `variance` its variance, and `x` covariates of the domain."""

    shape, row_words, jobs = "areas", later("One domain: its direct estimate"), ("estimate",)
    has_units, gains_areas = False, True

    def roles(self, study: Study) -> dict[str, Role]:
        return {
            "y": replace(Y, title=later("Direct estimate of the mean (y)")),
            "x": replace(X, title=later("Known for every domain (auxiliary, x)")),
            "domain": DOMAIN,
            "size": replace(SIZE, hint=later("Optional; totals need it.")),
            "variance": Role(later("Variance"), later("Its variance or standard error")),
            "effective_n": Role(
                later("Effective n"),
                later("Effective sample size"),
                later("For proportions; it can stand in for the variance."),
            ),
        }

    def sample(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> Sample:
        return _given(study, target, inputs.table)


def _given(study: Study, target: Target, table: Table) -> Sample:
    """One row for each domain, with a direct estimate and its variance; either may be blank."""
    columns = study.columns
    require(target.y, "y", tr("Choose the column that holds each domain's direct estimate."))
    require(
        columns.variance or columns.effective_n,
        "variance",
        tr("Choose the column that holds the variance of each direct estimate."),
    )
    notes, guessed = [], study.size_guessed and table.has(columns.size)
    if guessed and np.isnan(table.reading(columns.size).values).any():
        words = tr(
            "“{column}” has gaps, so it was not taken as the domains' sizes.", column=columns.size
        )
        notes, columns = [words], replace(columns, size="")
    source = DomainTable(replace(study, columns=columns), target, table, needs_sizes=False)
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
    block, warnings = GivenBlock(source.known, estimates, variances, effective), []
    zero = block.direct.covariance(0, 0)[0] == 0
    if exact := [source.known.names[a] for a in np.flatnonzero(zero)]:
        warnings.append(
            tr(
                "The variance is 0, or mere rounding error, for {domains}. That comes from "
                "identical values far more often than from a census, so such domains are "
                "withheld. If it was not a census, leave the variance blank, and the model will "
                "estimate the domain.",
                domains=named(exact, "domain"),
            )
        )
    unknown = np.full(len(estimates), np.nan)
    return Sample(
        block,
        unknown,
        unknown,
        tuple(dict.fromkeys(source.rows.notes + notes)),
        tuple(warnings),
        sizes_known=bool(columns.size),
    )
