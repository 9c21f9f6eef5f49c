"""A field sample whose units are found in a frame: in its own y column, or in a second table."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.blocks.observed import Selected, observed_block
from sae_engine.designs.registry import design_with, designs_in_use, kind_of, strata_of
from sae_engine.frames.clustering import sample_clusters, with_cluster_question
from sae_engine.frames.fieldwork import (
    Fieldwork,
    expansion_weights,
    of_selected,
    require_answers,
    require_weights,
)
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining import join, marks, unique_ids
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.returns import Returns, Source
from sae_engine.frames.row_words import left_out_note
from sae_engine.frames.rows import require
from sae_engine.frames.unit_table import read_units
from sae_engine.support.arrays import Flags
from sae_engine.support.language import tr, tr_count
from sae_engine.support.problems import InputError


def _returns(study: Study, inputs: Inputs, frame: Population) -> tuple[Returns, list[Source]]:
    """The field's values, lined up with the units of the frame; and the sheets that hold them."""
    listed, notes = Source(inputs.table, frame.rows), list(frame.notes)
    sheets: list[Source] = []
    for sample in inputs.samples:
        sheets += (own := join(study, inputs.table, frame.rows, sample))
        notes += sample.notes
        if unused := len(sample) - sum(int((rows >= 0).sum()) for _, rows in own):
            notes.append(left_out_note(sample, unused, tr("those units are left out of the frame")))
    if not sheets and study.columns.id:
        unique_ids(inputs.table, [study.columns.id], frame.rows, "id")
    returns = Returns(study, sheets or [listed], listed)
    returns.notes[:0] = notes
    return returns, sheets


def _marked(column: str, sheets: list[Source], frame: Source) -> Flags:
    sources = [source for source in sheets if source.table.has(column)] or [frame]
    return np.any([np.append(marks(table, column), False)[rows] for table, rows in sources], axis=0)


def read_sample_in_frame(study: Study, inputs: Inputs) -> Fieldwork:
    """Selected units are those marked, listed in the sample, observed or given a weight."""
    columns, choice = study.columns, designs_in_use(study)[0]
    require(columns.y, "y", tr("Choose the column that holds the study variable (y)."))
    frame = read_units(study, inputs.table)
    returns, sheets = _returns(study, inputs, frame)
    denominators = returns.denominators()
    require_answers(returns.y, columns.y, inputs.samples or [inputs.table])
    values = np.vstack([returns.y, frame.values[1:]])
    population = replace(frame, values=values, denominators=denominators)
    marked = None
    if columns.selected:
        marked = _marked(columns.selected, sheets, Source(inputs.table, frame.rows))
    if kind_of(choice).on_grid:
        require(
            columns.selected,
            "selected",
            tr("Choose the column that holds the marks of the initial cells."),
        )
        if columns.weight:
            returns.notes.append(
                tr(
                    "“{column}” is not used: the adaptive design has its own weights.",
                    column=columns.weight,
                )
            )
        assert marked is not None
        found = _adaptive(choice, population, marked, returns)
    else:
        listed = np.any([returns.came_back, *(rows >= 0 for _, rows in sheets)], axis=0)
        found = _selected(study, population, returns, listed, marked)
    areas = larger_areas(
        inputs.table, frame.rows, frame.domains, (columns.region, choice.stratum or "")
    )
    return replace(found, returns=returns, domain_of=frame.domains.codes, larger_areas=areas)


def _selected(
    study: Study, population: Population, returns: Returns, selected: Flags, marked: Flags | None
) -> Fieldwork:
    columns, choice, y = study.columns, designs_in_use(study)[0], returns.y
    weights, warnings = None, []
    if marked is not None:
        if (extra := returns.came_back & ~marked).any():
            warnings.append(
                tr_count(
                    "There is a value for {count:,} unit that the design did not select "
                    "({place}). Such units are used as if selected; if they were chosen for "
                    "convenience, the estimates may be biased.",
                    "There is a value for {count:,} units that the design did not select "
                    "({place}). Such units are used as if selected; if they were chosen for "
                    "convenience, the estimates may be biased.",
                    int(extra.sum()),
                    place=returns.place(extra),
                )
            )
        selected = marked | extra
    if columns.weight:
        weights = returns.numbers(columns.weight, "weight")
        if not columns.selected and np.isnan(weights).any():
            selected |= weights > 0
        if (weightless := selected & (weights == 0)).any():
            returns.notes.append(
                tr("A weight of 0 leaves out {place}.", place=returns.place(weightless))
            )
            selected = selected & ~weightless
            require_weights(selected, columns.weight)
        if (wrong := selected & ~(weights > 0)).any():
            message = tr(
                "“{column}” is blank or negative in {place}. Give every selected unit its weight.",
                column=columns.weight,
                place=returns.place(wrong),
            )
            raise InputError("bad-weights", message, "weight")
        weights[selected] = expansion_weights(weights[selected], len(y), columns.weight, warnings)
    strata = strata_of(choice, population)
    design_type = kind_of(choice).design_type
    design_type.check(choice, population, strata)
    design = design_type.of_sample(choice, population, strata, selected)
    layout, strata = design.layout, design.strata
    chosen = selected[layout.order]
    if weights is None:
        chosen |= design.inclusion == 1  # Selected, whether or not anything came back.
    own_weights = design.own_weights if weights is None else weights[layout.order]
    values, domain, units = layout.values[:, chosen], layout.domain[chosen], layout.order[chosen]
    selected, clusters = np.isin(np.arange(len(y)), units), None
    if layout.clusters:
        clusters = layout.clusters.of(chosen)
    elif choice.cluster:
        clusters = sample_clusters(study, returns, selected, strata.codes[selected])
        clusters = clusters.of(np.searchsorted(np.flatnonzero(selected), units))
    sample = Selected(
        values,
        domain,
        layout.stratum[chosen],
        layout.rank[chosen],
        design.inclusion[chosen],
        None if own_weights is None else own_weights[chosen],
        weights is not None,
        clusters,
        None if layout.denominators is None else layout.denominators[chosen],
    )
    block = observed_block(design.block_type, population.known, layout.strata, sample)
    found = of_selected(block, values[0], domain, strata, returns.notes, warnings)
    unseen = block.layout.strata.takes[strata.codes] == 0
    partly = (population.domains.sum(unseen.astype(float)) > 0) & (found.responded > 0)
    unit_at = units[~np.isnan(values[0])][block.layout.order]
    found = replace(found, partly_observed=partly, unit_at=unit_at, returns=returns)
    return with_cluster_question(found, study, selected)


def _adaptive(
    choice: DesignChoice, population: Population, initial: Flags, returns: Returns
) -> Fieldwork:
    """The initial cells that were observed; every cell that they bring in must have been too."""
    y, whole = population.values[0], Partition.single(len(population))
    observed = initial & ~np.isnan(y)
    if not observed.any():
        message = tr(
            "No cell is both marked as initial and given a value. Mark the initial cells with 1."
        )
        raise InputError("no-sample", message, "selected")
    design = design_with(choice, population, whole, np.array([observed.sum()]))
    assert isinstance(design, Adaptive)
    layout = design.layout
    # Networks away from the sample are unknown, so the median forms describe x itself.
    layout.known = population.known
    units = np.flatnonzero(observed[layout.order])
    reached, given = design.networks.roles(units) > 0, ~np.isnan(layout.values[0])
    if cells := [
        tr("row {row}, column {column}", row=row, column=column)
        for row, column in design.grid[:, reached & ~given].T
    ]:
        raise InputError(
            "unvisited-neighbours",
            tr_count(
                "{count:,} cell next to one that meets the condition should have been visited, "
                "but there is no value for: {cells}. Add each with its count, even if that is 0.",
                "{count:,} cells next to one that meets the condition should have been visited, "
                "but there is no value for: {cells}. Add each with its count, even if that is 0.",
                len(cells),
                cells="; ".join(cells[:40]) + "; …" * (len(cells) > 40),
            ),
            "y",
        )
    notes = [
        *returns.notes,
        tr(
            "{visited:,} cells were visited, {initial:,} of them initial.",
            visited=reached.sum(),
            initial=len(units),
        ),
    ]
    if unused := int((given & ~reached).sum()):
        notes.append(
            tr_count(
                "{count:,} cell with a value left out: no initial cell leads there.",
                "{count:,} cells with a value left out: no initial cell leads there.",
                unused,
            )
        )
    domain = population.domains.codes[initial]
    return of_selected(design.block(units[None]), y[initial], domain, whole, notes, [])
