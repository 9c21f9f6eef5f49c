"""The clusters of a sample that someone else drew, and the question of whether it has any."""

import re
from dataclasses import replace

import numpy as np

from sae_engine.core.study import Study
from sae_engine.designs.blocks.layout import Clusters
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.designs.two_stage import clusters_within
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.returns import Returns
from sae_engine.support.arrays import Flags, Floats, Ints
from sae_engine.support.language import later, tr
from sae_engine.support.names import name_key
from sae_engine.support.problems import InputError

_CERTAIN = re.compile(r"\b(psu|fsu|cluster|ea)s?\b", re.I)
_LIKELY = re.compile(r"\b(village|enumeration|hamlet|ward|school|gram|mauza)\b|गाँव|गांव|ग्राम", re.I)
_UNITS_IN_A_CLUSTER = 1.5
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


def sample_clusters(study: Study, returns: Returns, units: Flags, stratum: Ints) -> Clusters:
    """The clusters of the selected `units`; with no column, each unit is its own."""
    columns, column = study.columns, designs_in_use(study)[0].cluster
    codes = returns.codes(column, "cluster") if column else np.arange(len(units))
    if (blank := units & (codes < 0)).any():
        message = tr(
            "“{column}” has no value in {place}. Give every unit its cluster.",
            column=column,
            place=returns.place(blank),
        )
        raise InputError("no-cluster", message, "cluster")
    of_unit, home = clusters_within(codes[units], stratum)
    takes, selected = np.bincount(of_unit).astype(float), np.bincount(home)

    def counts(name: str, setting: str, group: Ints, least: Floats | Ints) -> Floats:
        values, found = returns.numbers(name, setting)[units], np.zeros(len(least))
        found[group] = values
        if (wrong := (values != found[group]) | (values < least[group])).any():
            where = returns.place(np.isin(np.arange(len(units)), np.flatnonzero(units)[wrong]))
            raise InputError("bad-counts", tr(_UNEVEN[setting], column=name, place=where), setting)
        return found

    chance, sizes = np.zeros(len(home)), takes
    if columns.stratum_size:
        available = counts(columns.stratum_size, "stratum_size", stratum, selected)
        chance = selected[home] / available[home]
    if columns.cluster_size and column:
        sizes = counts(columns.cluster_size, "cluster_size", of_unit, takes)
    return Clusters(of_unit, home, chance, sizes, takes)


def likely_clusters(study: Study, returns: Returns, units: Flags, domains: int) -> str:
    """A column that is headed like a village, and has several sampled units to each value."""
    columns, choice = study.columns, designs_in_use(study)[0]
    taken = [columns.domain, columns.region, columns.id, columns.y, choice.stratum or ""]
    taken += (columns.stratum_size, columns.cluster_size, *columns.x, *study.domains.larger)
    found = {}
    for name in returns.headers:
        words = name.replace("_", " ")
        certain = _CERTAIN.search(words)
        if (certain or _LIKELY.search(words)) and name_key(name) not in map(name_key, taken):
            codes = returns.codes(name, "cluster")[units]
            groups = len(np.unique(codes[codes >= 0]))
            several = 1 < groups <= (codes >= 0).sum() / _UNITS_IN_A_CLUSTER
            if several and (certain or groups > domains):
                found[name] = (len(words.split()) == 1 and bool(certain), groups)
    return max(found, key=found.__getitem__, default="")


def with_cluster_question(fieldwork: Fieldwork, study: Study, units: Flags) -> Fieldwork:
    """Ask about clusters, if the user has not said and the sample may have them."""
    choice, returns = designs_in_use(study)[0], fieldwork.returns
    drawn_here = study.columns.selected and not study.columns.weight
    if choice.cluster is not None or not kind_of(choice).may_cluster or drawn_here or not returns:
        return fieldwork
    if fieldwork.is_census:
        return fieldwork
    likely = likely_clusters(study, returns, units, fieldwork.block.shape[1])
    if not (likely or study.columns.weight):
        return fieldwork
    sign = (
        tr("Several units share each “{column}”.", column=likely)
        if likely
        else tr("This sample has weights.")
    )
    question = tr(
        "Were the units selected in clusters, such as villages? If so, the errors are too small, "
        "so no figure is marked Publish until you say."
    )
    return replace(fieldwork, cluster_question=f"{sign} {question}", likely_cluster=likely)
