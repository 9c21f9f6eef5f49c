"""The units of a stand-in population: those of the list, or those that the weights stand for."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.allocation import largest_remainder
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import read_population
from sae_engine.support import InputError, Ints, name_key, tr

_MOST_UNITS = 1_000_000


def listed_frame(study: Study, field: Study, target: Target, inputs: Inputs) -> Population:
    """The list as Estimate reads it, with the columns that the compared designs go by."""
    frame = read_population(field, target, inputs)
    for choice in designs_in_use(study):
        if choice.stratum or choice.sort_by or choice.size_measure:
            own = read_population(replace(field, designs=(choice,)), target, inputs)
            if not np.array_equal(own.rows, frame.rows):
                message = tr(
                    "A column of the {design} design is blank in some rows of {table}. Fill it "
                    "in, or choose another design.",
                    design=kind_of(choice).label,
                    table=inputs.table.name,
                )
                raise InputError("missing-values", message, "designs")
            frame = replace(
                frame,
                partitions=frame.partitions | own.partitions,
                orders=frame.orders | own.orders,
                size_measures=frame.size_measures | own.size_measures,
            )
    return frame


def weighted_frame(study: Study, sample: Sample) -> tuple[Population, Ints]:
    """As many units as the weights add up to; and the sampled units' places among them."""
    layout, known, sizes = sample.block.layout, sample.block.known, _sizes(study, sample)
    domains = Partition(known.names, np.repeat(np.arange(len(sizes)), sizes))
    values = np.vstack([np.full(sizes.sum(), np.nan), known.x_means[:, domains.codes]])
    known = replace(
        known,
        sizes=sizes.astype(float),
        estimated=False,
        extents=None,
        kinds=(known.x_means, np.arange(len(sizes)), sizes.astype(float)),
    )
    order = np.argsort(layout.domain, kind="stable")
    domain, sampled = layout.domain[order], np.empty(len(order), np.intp)
    within = np.arange(len(order)) - np.searchsorted(domain, domain)
    sampled[order] = (np.cumsum(sizes) - sizes)[domain] + within
    strata = {
        name: Partition(areas.names, areas.codes[domains.codes])
        for name, areas in _strata(study, sample).items()
    }
    return Population(values, domains, known, np.arange(values.shape[1]), strata), sampled


def _sizes(study: Study, sample: Sample) -> Ints:
    sizes = sample.block.known.sizes
    if not sample.sizes_known:
        message = tr(
            "A plan needs the number of units in all, and this survey does not give it. Choose "
            "weights that add up to that number, or open the whole list with the sample."
        )
        raise InputError("plan-needs-sizes", message, "weight")
    if sizes.sum() > _MOST_UNITS:
        message = tr(
            "This survey stands for {units:,.0f} units, and a plan can be made for {most:,} at "
            "most. Keep fewer areas, or divide the weights: so large a number hardly bears on "
            "the error.",
            units=sizes.sum(),
            most=_MOST_UNITS,
        )
        raise InputError("plan-too-large", message, "weights")
    # An area that is known only from a table of areas has no weights to give its size.
    sizes = np.where(sizes < 0.5, np.median(sizes[sizes >= 0.5]), sizes)
    whole = largest_remainder(sizes, np.ceil(sizes).astype(np.intp), round(sizes.sum()))
    return np.maximum(whole, sample.responded.astype(np.intp))


def _strata(study: Study, sample: Sample) -> dict[str, Partition]:
    """With no list, only areas can be strata, and nothing is known of a unit to select it by."""
    block, found = sample.block, {}
    every = {study.columns.domain: block.layout.domains.groups}
    every |= sample.larger_areas | block.known.levels
    areas = {name_key(name): own for name, own in every.items()}
    for choice in designs_in_use(study):
        unknown = choice.stratum and name_key(choice.stratum) not in areas
        if unknown or choice.sort_by or kind_of(choice).needs_frame:
            message = tr(
                "With no list, a plan can only select at random, overall or within areas. Leave "
                "out the {design} design, or open the whole list with the sample.",
                design=kind_of(choice).label,
            )
            raise InputError("design-needs-units", message, "designs")
        if choice.stratum:
            found[choice.stratum] = areas[name_key(choice.stratum)]
    return found
