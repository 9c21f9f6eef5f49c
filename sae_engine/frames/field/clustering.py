"""The clusters of a sample that someone else drew."""

import numpy as np

from sae_engine.core.study import Study
from sae_engine.designs.blocks.layout import Clusters
from sae_engine.designs.registry import designs_in_use
from sae_engine.designs.two_stage import clusters_within
from sae_engine.frames.field.returns import Returns
from sae_engine.support import Flags, Floats, InputError, Ints, later, tr

_UNEVEN = {
    "stratum_size": later(
        "“{column}” must be the same throughout a stratum, and no less than the number selected "
        "there. Correct it in {place}."
    ),
    "cluster_size": later(
        "“{column}” must be the same throughout a cluster, and no less than the number selected "
        "there. Correct it in {place}."
    ),
}


def sample_clusters(study: Study, returns: Returns, units: Ints, stratum: Ints) -> Clusters:
    """The clusters of the selected `units`; with no column, each unit is its own."""
    columns, column = study.columns, designs_in_use(study)[0].cluster
    codes = returns.codes(column, "cluster")[units] if column else units

    def place(which: Flags) -> str:
        return returns.place(np.isin(np.arange(len(returns.y)), units[which]))

    if (blank := codes < 0).any():
        message = tr(
            "“{column}” has no value in {place}. Give every unit its cluster.",
            column=column,
            place=place(blank),
        )
        raise InputError("no-cluster", message, "cluster")
    of_unit, home = clusters_within(codes, stratum)
    takes, selected = np.bincount(of_unit).astype(float), np.bincount(home)

    def counts(name: str, setting: str, group: Ints, least: Floats | Ints) -> Floats:
        values, found = returns.numbers(name, setting)[units], np.zeros(len(least))
        found[group] = values
        if (wrong := (values != found[group]) | (values < least[group])).any():
            raise InputError(
                "bad-counts", tr(_UNEVEN[setting], column=name, place=place(wrong)), setting
            )
        return found

    chance, sizes = np.zeros(len(home)), takes
    if columns.stratum_size:
        available = counts(columns.stratum_size, "stratum_size", stratum, selected)
        chance = selected[home] / available[home]
    if columns.cluster_size and column:
        sizes = counts(columns.cluster_size, "cluster_size", of_unit, takes)
    return Clusters(of_unit, home, chance, sizes, takes)
