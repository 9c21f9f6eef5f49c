"""A field sample whose units are found in a frame: in its own y column, or in a second table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.blocks.observed import observed_block
from sae_engine.designs.registry import design_with, designs_in_use, kind_of, strata_of
from sae_engine.frames.fieldwork import Fieldwork, expansion_weights, of_selected, require_answers
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining import join, marks, unique_ids
from sae_engine.frames.rows import require, sheet_rows
from sae_engine.frames.unit_table import read_units
from sae_engine.importing import Table
from sae_engine.support.arrays import Flags, Floats
from sae_engine.support.problems import InputError
from sae_engine.support.wording import counted


class _Returns:
    """The field's columns, lined up with the units of the population."""

    def __init__(self, study: Study, inputs: Inputs, population: Population) -> None:
        self.frame, self.sample, self.rows = inputs.table, inputs.sample, population.rows
        self.notes = list(population.notes)
        self.listed = np.zeros(len(population), bool)
        if self.sample is not None:
            self.places = join(study, self.frame, self.rows, self.sample)
            self.listed[self.places[self.places >= 0]] = True
            self.notes += self.sample.notes
            if unused := int((self.places < 0).sum()):
                self.notes.append(
                    f"{counted(unused, 'row')} of {self.sample.name} left out: "
                    "those units are left out of the frame."
                )
        elif study.columns.id:
            unique_ids(self.frame, [study.columns.id], self.rows, "id")

    def numbers(self, column: str, setting: str, from_sample: bool = False) -> Floats:
        def read(table: Table, among: Flags) -> Floats:
            values = table.numbers(column, setting, among)
            self.notes += table.column_notes(column, setting)
            return values

        return self._lined_up(column, read, from_sample)

    def marks(self, column: str) -> Flags:
        return (
            self._lined_up(column, lambda table, _: marks(table, column).astype(float), False) == 1
        )

    def place(self, units: Flags) -> str:
        """Where some units stand, in the sample if they are there."""
        table, positions = self.frame, self.rows[units]
        if self.sample is not None and self.listed[units].all():
            table, positions = (
                self.sample,
                np.flatnonzero(np.isin(self.places, np.flatnonzero(units))),
            )
        return f"{sheet_rows(table, positions)} of {table.name}"

    def _lined_up(
        self, column: str, read: Callable[[Table, Flags], Floats], from_sample: bool
    ) -> Floats:
        if self.sample is None or not (from_sample or self.sample.has(column)):
            return read(self.frame, np.isin(np.arange(len(self.frame)), self.rows))[self.rows]
        values, used = np.full(len(self.rows), np.nan), self.places >= 0
        values[self.places[used]] = read(self.sample, used)[used]
        return values


def read_sample_in_frame(study: Study, inputs: Inputs) -> Fieldwork:
    """Selected units are those marked, listed in the sample, observed or given a weight."""
    columns, choice = study.columns, designs_in_use(study)[0]
    require(columns.y, "y", "the study variable (y)")
    frame = read_units(study, inputs.table)
    returns = _Returns(study, inputs, frame)
    y = returns.numbers(columns.y, "y", from_sample=True)
    require_answers(y, columns.y, (inputs.table if inputs.sample is None else inputs.sample).name)
    population, warnings = replace(frame, values=np.vstack([y, frame.values[1:]])), []
    if kind_of(choice).on_grid:
        require(columns.selected, "selected", "the marks of the initial cells")
        if columns.weight:
            returns.notes.append(
                f"“{columns.weight}” is not used: the adaptive design has its own weights."
            )
        return _adaptive(choice, population, returns.marks(columns.selected), returns)

    selected, weights = returns.listed | ~np.isnan(y), None
    if columns.selected:
        marked = returns.marks(columns.selected)
        if (extra := ~np.isnan(y) & ~marked).any():
            warnings.append(
                f"There is a value for {counted(int(extra.sum()), 'unit')} that the design did not "
                f"select ({returns.place(extra)}). Such units are used as if selected; "
                "if they were chosen for convenience, the estimates may be biased."
            )
        selected = marked | extra
    if columns.weight:
        weights = returns.numbers(columns.weight, "weight")
        if not columns.selected and np.isnan(weights).any():
            selected |= weights > 0
        if (wrong := selected & ~(weights > 0)).any():
            message = f"“{columns.weight}” is not a positive number in {returns.place(wrong)}."
            raise InputError(
                "bad-weights", f"{message} Give every selected unit its weight.", "weight"
            )
        weights[selected] = expansion_weights(weights[selected], len(y), columns.weight, warnings)
    strata = strata_of(choice, population)
    takes = np.bincount(strata.codes[selected], minlength=len(strata))
    design = design_with(choice, population, strata, takes)
    layout = design.layout
    chosen = selected[layout.order]
    values, domain = layout.values[:, chosen], layout.domain[chosen]
    block = observed_block(
        design.block_type,
        population.known,
        layout.strata,
        values,
        domain,
        layout.stratum[chosen],
        layout.rank[chosen],
        design.inclusion[chosen],
        None if weights is None else weights[layout.order][chosen],
    )
    found = of_selected(block, values[0], domain, strata, returns.notes, warnings)
    unseen = block.layout.strata.takes[strata.codes] == 0
    partly = (population.domains.sum(unseen.astype(float)) > 0) & (found.responded > 0)
    return replace(found, partly_observed=partly)


def _adaptive(
    choice: DesignChoice, population: Population, initial: Flags, returns: _Returns
) -> Fieldwork:
    """The initial cells that were observed; every cell that they bring in must have been too."""
    y, whole = population.values[0], Partition.single(len(population))
    observed = initial & ~np.isnan(y)
    if not observed.any():
        message = (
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
        f"row {row}, column {column}" for row, column in design.grid[:, reached & ~given].T
    ]:
        raise InputError(
            "unvisited-neighbours",
            f"{counted(len(cells), 'cell')} next to one that meets the condition should have been "
            "visited, but there is no value for: "
            f"{'; '.join(cells[:40])}{'; …' * (len(cells) > 40)}. Add each with its count, even "
            "if that is 0.",
            "y",
        )
    notes = [
        *returns.notes,
        f"{reached.sum():,} cells were visited, {len(units):,} of them initial.",
    ]
    if unused := int((given & ~reached).sum()):
        notes.append(
            f"{counted(unused, 'cell')} with a value left out: no initial cell leads there."
        )
    domain = population.domains.codes[initial]
    found = of_selected(design.block(units[None]), y[initial], domain, whole, notes, [])
    return replace(found, observed=layout.values[0, reached])
