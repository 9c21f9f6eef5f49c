"""The ground that a job's maps share: a shape for each domain, and the larger areas' outlines."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sae_engine.core.maps import AreaMap, MapKind
from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.shapes import Shapes
from sae_engine.core.study import Neighbours, Study
from sae_engine.frames.adjacency import touching
from sae_engine.frames.matching import matched
from sae_engine.importing.polygons import joined
from sae_engine.support import Flags, Floats, Ints

_MOST_OUTLINED = 150
"""More larger areas than this are outlined only if there is no higher level."""


@dataclass(frozen=True, eq=False)
class Ground:
    """A map without its values."""

    shapes: Shapes
    names: tuple[str, ...]
    domain: Ints
    """For each shape, the place of its domain, or −1."""
    outlines: Shapes | None
    outline_label: str
    missing: tuple[str, ...]

    def map_of(
        self, title: str, label: str, kind: MapKind, values: Floats, withheld: Flags | None = None
    ) -> AreaMap:
        """The map of a value for each domain."""
        known = self.domain >= 0
        return AreaMap(
            title,
            label,
            self.names,
            np.where(known, values[self.domain], np.nan),
            self.shapes,
            known & (False if withheld is None else withheld[self.domain]),
            ~known,
            kind,
            self.outlines,
            self.outline_label,
            self.missing,
        )


def ground_of(study: Study, known: DomainFacts, levels: Mapping[str, Partition]) -> Ground | None:
    """None without shapes, or if no domain is among them. Areas of one domain become one shape."""
    areas, count = study.mapped, len(known.names)
    if areas is None or areas.shapes is None:
        return None
    match = matched(areas, known.names, study.domains.renamed)
    drawn = np.diff(areas.shapes.grid.areas) > 0
    domain = np.where(drawn, match.domain, -1)
    if (domain < 0).all():
        return None
    if (domain < 0).sum() > max((domain >= 0).sum(), count):
        domain = _without_strays(areas, domain)
        drawn &= _within_reach(areas.shapes, domain >= 0)
    # The areas keep the file's order, so that the study's own shapes serve if they are one to one.
    keys = np.where(domain >= 0, domain, count + np.arange(len(domain)))
    _, first, which = np.unique(keys[drawn], return_index=True, return_inverse=True)
    shape, leaders = np.full(len(domain), -1), np.flatnonzero(drawn)[np.sort(first)]
    shape[drawn] = np.argsort(np.argsort(first))[which]
    whole = len(leaders) == len(domain)
    shapes = areas.shapes if whole else joined(areas.shapes, tuple(shape.tolist()))
    names = [known.names[domain[at]] if domain[at] >= 0 else match.names[at] for at in leaders]
    own = domain[leaders]
    label, groups = _larger_areas(own, levels or _in_the_file(study, areas, domain, count))
    return Ground(
        shapes,
        tuple(names),
        own,
        joined(shapes, groups) if groups else None,
        label,
        tuple(known.names[a] for a in np.setdiff1d(np.arange(count), own)),
    )


def _without_strays(areas: Neighbours, domain: Ints) -> Ints:
    """In a file of a far wider region, an area that lies apart merely shares a domain's name."""
    from scipy.sparse import coo_array, csgraph

    ends = touching(areas)
    ends = ends[:, (domain[ends] >= 0).all(axis=0)]
    links = coo_array((np.ones(ends.shape[1]), tuple(ends)), (len(domain),) * 2)
    piece = csgraph.connected_components(links, directed=False)[1]
    own = Partition(("",) * (domain.max() + 2), domain + 1).holder(piece)[1:]
    sure = np.isin(piece, own[own >= 0])
    return np.where(~sure & np.isin(domain, domain[sure]), -1, domain)


def _within_reach(shapes: Shapes, matching: Flags) -> Flags:
    """The matching areas, and the others that lie among them."""
    places = shapes.grid.labels[:, :2]
    low, high = places[matching].min(axis=0), places[matching].max(axis=0)
    return ((places >= low) & (places <= high)).all(axis=1)


def _in_the_file(study: Study, areas: Neighbours, domain: Ints, count: int) -> dict[str, Partition]:
    """The file's fields that name areas, and put whole domains together."""
    found, known = {}, domain >= 0
    domains = Partition(("",) * count, domain[known])
    for place, field in enumerate(areas.fields):
        if field in study.meanings.areas:
            names, codes = np.unique([area[place] for area in areas.areas], return_inverse=True)
            holder = domains.holder(codes[known])
            if (holder[domain[known]] >= 0).all():
                found[field] = Partition(tuple(names.tolist()), holder)
    return found


def _larger_areas(domain: Ints, levels: Mapping[str, Partition]) -> tuple[str, tuple[int, ...]]:
    """The lowest level that can be made out, and each shape's area in it."""
    known, options = domain >= 0, []
    for label, level in levels.items():
        present, codes = np.unique(level.codes[domain[known]], return_inverse=True)
        if 1 < len(present) < known.sum():
            groups = np.full(len(domain), -1)
            groups[known] = codes
            rank = len(present) if len(present) > _MOST_OUTLINED else -len(present)
            options.append((rank, label, tuple(groups.tolist())))
    return min(options)[1:] if options else ("", ())
