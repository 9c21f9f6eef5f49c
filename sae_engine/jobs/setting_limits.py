"""Checks of a study's settings that need no data."""

import math

from sae_engine.core.jobs import job_of
from sae_engine.core.study import Study
from sae_engine.support import InputError, tr

MOST_REPLICATES = 10**9


def check_settings(study: Study) -> None:
    """Stop at the first setting that is out of range."""
    reading, release = study.reading, study.release
    rules = (
        (
            study.estimators or not job_of(study).estimates,
            "estimators",
            tr("Choose at least one estimator."),
        ),
        (
            0 <= study.replicates <= MOST_REPLICATES,
            "replicates",
            tr("Replicates must be from 0 (theory alone) to {most:,}.", most=MOST_REPLICATES),
        ),
        (
            all(math.isfinite(a.value) for a in study.answers),
            "answers",
            tr("A corrected value must be a number."),
        ),
        (
            all(
                0 <= cost < math.inf
                for c in study.designs
                for cost in (c.cluster_cost, c.unit_cost)
            ),
            "cluster_cost",
            tr("A cost must be a number of 0 or more."),
        ),
        (
            0 < study.weight_divisor < math.inf,
            "weights",
            tr("The weights' divisor must be above 0."),
        ),
        (
            study.rotation is None or 0 <= study.rotation.share <= 1,
            "rotation",
            tr("The share to replace must be from 0% to 100%."),
        ),
        (study.seed >= 0, "seed", tr("The seed must be a whole number of 0 or more.")),
        (
            reading.srse_limit > 0,
            "srse_limit",
            tr("The limit for the typical error must be above 0."),
        ),
        (reading.arb_limit > 0, "arb_limit", tr("The limit for the bias must be above 0.")),
        (
            0 < reading.target_share <= 100,
            "target_share",
            tr("The share of areas must be above 0% and at most 100%."),
        ),
        (
            0 <= release.publish_limit <= release.caution_limit,
            "caution_limit",
            tr(
                "The CV limit for caution must be at least the limit for publishing, and neither "
                "may be negative."
            ),
        ),
        (
            all(c.neighbours in (4, 8) for c in study.designs),
            "neighbours",
            tr("A cell has 4 or 8 neighbours."),
        ),
        (
            all(math.isfinite(c.condition) for c in study.designs),
            "condition",
            tr("The condition must be a number."),
        ),
    )
    for holds, setting, message in rules:
        if not holds:
            raise InputError(
                "no-estimator" if setting == "estimators" else "bad-setting", message, setting
            )
