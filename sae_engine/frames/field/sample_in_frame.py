"""A field sample whose units are found in a frame: in its own y column, or in a second table."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice, Study
from sae_engine.core.target import Target
from sae_engine.designs.adaptive.design import Adaptive
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.registry import design_with, designs_in_use, kind_of, strata_of
from sae_engine.frames.answers import measured
from sae_engine.frames.field.building import FoundUnits, Placement, build_sample
from sae_engine.frames.field.history import History, carried
from sae_engine.frames.field.joining import join, marks, unique_ids
from sae_engine.frames.field.returns import Returns, Source
from sae_engine.frames.field.sample import (
    Sample,
    of_selected,
    require_answers,
)
from sae_engine.frames.field.substitutes import declared, swaps
from sae_engine.frames.field.weights import Weights
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.row_words import left_out_note
from sae_engine.frames.rows import require
from sae_engine.frames.unit_table import read_units
from sae_engine.support import Flags, Floats, InputError, listing, tr, tr_count

_FEWEST_EARLIER = 5


class SampleInFrame:
    """The frame, with the field's values lined up against its units."""

    def __init__(self, study: Study, target: Target, inputs: Inputs) -> None:
        self._columns, self._choice, table = study.columns, designs_in_use(study)[0], inputs.table
        self._frame = frame = read_units(study, target, table)
        self._listed, notes = Source(table, frame.rows), list(frame.notes)
        self._study, self._target, self._sheets = study, target, list[Source]()
        self._instead, self._swaps = declared(study, table, inputs.samples), list[tuple[int, int]]()
        for sample in inputs.samples:
            self._sheets += (own := join(study, table, frame.rows, sample, self._instead))
            notes += sample.notes
            if unused := len(sample) - sum(int((rows >= 0).sum()) for _, rows in own):
                reason = tr("those units are left out of the list")
                notes.append(left_out_note(sample, unused, reason))
        if not self._sheets and study.columns.id:
            unique_ids(table, [study.columns.id], frame.rows, "id")
        self._returns = Returns(study, target, self._sheets or [self._listed], self._listed)
        self._returns.notes[:0] = notes
        also = (study.columns.region, self._choice.stratum or "")
        self._areas = larger_areas(table, frame.rows, frame.domains, also)
        self._warnings: list[str] = []

    def found(self) -> FoundUnits:
        """Selected units are those marked, listed in the sample, observed or given a weight."""
        returns, columns = self._returns, self._columns
        selected = np.any([returns.came_back, *(rows >= 0 for _, rows in self._sheets)], axis=0)
        if columns.selected:
            marked = self._with_substitutes(self._marked())
            selected = marked | returns.came_back
            if (extra := selected & ~marked).any():
                self._warnings.append(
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
        elif (
            columns.weight and np.isnan(weights := returns.numbers(columns.weight, "weight")).any()
        ):
            selected |= weights > 0
        return FoundUnits(returns, selected, len(selected), self._place)

    def grown(self) -> Sample:
        """The sample of an adaptive design, which has weights of its own."""
        returns, columns, frame = self._returns, self._columns, self._frame
        require_answers(returns.y, returns.variable, returns.tables)
        request = tr("Choose the column that holds the marks of the initial cells.")
        require(columns.selected, "selected", request)
        if columns.weight:
            returns.notes.append(
                tr(
                    "“{column}” is not used: the adaptive design has its own weights.",
                    column=columns.weight,
                )
            )
        population = replace(frame, values=np.vstack([returns.y, frame.values[1:]]))
        found = _adaptive(self._choice, population, self._marked(), returns)
        return replace(
            found, returns=returns, domain_of=frame.domains.codes, larger_areas=self._areas
        )

    def _marked(self) -> Flags:
        column = self._columns.selected
        sources = [each for each in self._sheets if each.table.has(column)] or [self._listed]
        return np.any([np.append(marks(t, column), False)[rows] for t, rows in sources], axis=0)

    def _with_substitutes(self, marked: Flags) -> Flags:
        """A substitute takes its unit's place among the selected."""
        if not self._sheets or (self._study.substitutes is None and not self._instead):
            return marked
        (table, rows), returns = self._listed, self._returns
        in_sheets = np.any([own >= 0 for _, own in self._sheets], axis=0)
        ids = table.text(self._columns.id)[rows].tolist()
        self._swaps = swaps(ids, self._instead, marked, in_sheets, self._frame.domains.codes)
        for old, new in self._swaps:
            marked[old], marked[new] = False, True
        pairs = [
            tr("{new} for {old}", new=returns.name(n), old=returns.name(o)) for o, n in self._swaps
        ]
        if pairs:
            returns.notes.append(
                tr("Substitutes, each used with its own x: {pairs}.", pairs=listing(pairs, 20))
            )
        return marked

    def _place(self, weights: Weights) -> Placement:
        frame, history = self._frame, History()
        if earlier := [*map(self._earlier, self._target.earlier)]:
            frame, history = carried(
                frame, earlier, weights.selected, self._returns.y, self._block_of
            )
        return replace(self._on(frame, weights), history=history, substitutes=tuple(self._swaps))

    def _earlier(self, column: str) -> Floats:
        """An earlier season's y, NaN outside its sample."""
        (table, rows), target = self._listed, self._target
        if target.per or target.indicator.kind != "mean":
            message = tr(
                "Earlier seasons serve means and totals, but no ratio or line. Choose none."
            )
            raise InputError("no-earlier", message, "earlier")
        table.find(column, "earlier")
        y = measured(replace(target, y=column), [table], [self._listed.among])[0][rows]
        if np.isfinite(y).sum() < _FEWEST_EARLIER:
            message = tr(
                "“{column}” has too few values for a season's sample. Choose another.",
                column=column,
            )
            raise InputError("no-earlier", message, "earlier")
        return y

    def _block_of(self, frame: Population, y: Floats) -> Block:
        """The units that have some other y, as a sample under the same design."""
        returns, study = copy(self._returns), self._study
        returns.y, returns.notes = y, []
        plain = replace(study, columns=replace(study.columns, weight=""), by=())
        found = FoundUnits(returns, ~np.isnan(y), len(y), partial(self._on, frame))
        return build_sample(plain, found).block

    def _on(self, frame: Population, weights: Weights) -> Placement:
        choice = self._choice
        strata, design_type = strata_of(choice, frame), kind_of(choice).design_type
        design_type.check(choice, frame, strata)
        design = design_type.of_sample(choice, frame, strata, weights.selected)
        layout = design.layout
        chosen = weights.selected[layout.order]
        if weights.values is None:
            chosen |= design.inclusion == 1  # Selected, whether or not anything came back.
        return Placement(
            frame.known,
            layout.order[chosen],
            frame.domains.codes,
            layout.values[1:, chosen],
            Partition(design.strata.names, layout.stratum[chosen]),
            layout.strata,
            layout.rank[chosen],
            self._areas,
            design.block_type,
            design.inclusion[chosen],
            None if design.own_weights is None else design.own_weights[chosen],
            layout.clusters and layout.clusters.of(chosen),
            design.strata.codes,
            warnings=self._warnings,
        )


def _adaptive(
    choice: DesignChoice, population: Population, initial: Flags, returns: Returns
) -> Sample:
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
                cells=listing([f"({cell})" for cell in cells], 40),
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
