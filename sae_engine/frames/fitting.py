"""Makes a study say what its table really is, whoever set it up."""

from dataclasses import replace

from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.registry import DESIGNS
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.survey import is_survey
from sae_engine.frames.variables import with_factors_apart
from sae_engine.support.names import name_key


def fitted_to(study: Study, inputs: Inputs) -> Study:
    """The study with categories set apart, and a weighted sample not taken for a whole list."""
    study, columns = with_factors_apart(study, inputs), study.columns
    if (study.job, study.shape, inputs.sample, columns.selected) != ("estimate", "units", None, ""):
        return study
    choice = (*study.designs, DesignChoice())[0]
    described = columns.weight or columns.stratum_size or choice.cluster
    plain = choice.name in DESIGNS and DESIGNS[choice.name].may_cluster
    if described and plain and is_survey(inputs.table, columns.y, columns.weight):
        return replace(study, shape="survey")
    return study


def with_asked_rows(study: Study, inputs: Inputs) -> Inputs:
    """The inputs, with the rows that the study asks for as units, whatever they look like."""
    table, asked = inputs.table, {name_key(name): own for name, own in study.domains.keep}
    if not asked:
        return inputs
    mixed = {
        each.column: asked[key]
        for each in table.layout.levels
        if (key := name_key(each.column)) in asked
    }
    if mixed:
        table = table.reread(replace(table.options, units=(*table.options.units, *mixed.items())))
    totals = [row for row, reason in table.layout.left_out if reason in ("total", "sum")]
    wanted = []
    for name, position in zip(table.columns, table.layout.positions, strict=False):
        if totals and name_key(name) in asked:
            lacking = {*map(name_key, asked[name_key(name)])} - {
                *map(name_key, table.labels(name).names)
            }
            cells = zip(totals, table.sheet.shown(totals), strict=True)
            wanted += [row + 1 for row, own in cells if name_key(own[position]) in lacking]
    if wanted:
        table = table.reread(replace(table.options, keep=(*table.options.keep, *wanted)))
    return inputs if table is inputs.table else replace(inputs, table=table)
