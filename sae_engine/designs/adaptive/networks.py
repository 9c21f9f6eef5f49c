"""The networks of a grid under an adaptive design's condition."""

import numpy as np

from sae_engine.core.study import DesignChoice
from sae_engine.support import Flags, Floats, Ints, lazy

_SIDES = [(0, 1), (1, 0), (0, -1), (-1, 0)]
_CORNERS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def grid_keys(grid: Ints) -> tuple[Ints, int]:
    """One number for each cell, and the step between rows; a margin keeps rows from touching."""
    row, column = grid - grid.min(axis=1, keepdims=True)
    width = int(column.max()) + 2
    return row * width + column, width


class Networks:
    """Connected sets of units that meet the condition; any other unit is a network of one."""

    def __init__(self, grid: Ints, y: Floats, choice: DesignChoice) -> None:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        self.meets: Flags = y >= choice.condition if choice.inclusive else y > choice.condition
        source, target = _neighbours(grid, np.flatnonzero(self.meets), choice.neighbours)
        inner = self.meets[target]
        links = (np.ones(inner.sum(), bool), (source[inner], target[inner]))
        _, labels = connected_components(coo_array(links, (len(y), len(y))), directed=False)
        self.of_unit: Ints = labels.astype(np.intp)
        self.sizes: Ints = np.bincount(self.of_unit)
        self._border = source[~inner], target[~inner]

    def __len__(self) -> int:
        return len(self.sizes)

    @lazy
    def edges(self) -> tuple[Ints, Ints]:
        """Each pair of a network and one of its edge units, once."""
        inside, outside = self._border
        pairs = np.sort(self.of_unit[inside] * len(self.meets) + outside)
        return np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], len(self.meets))

    def roles(self, initial: Ints) -> Ints:
        """What a sample makes of each unit: 0 not visited, 1 initial, 2 added, 3 edge."""
        hit = np.zeros(len(self), bool)
        hit[self.of_unit[initial]] = True
        roles = np.where(hit[self.of_unit], 2, 0)
        network, edge = self.edges
        roles[edge[hit[network]]] = 3
        roles[initial] = 1
        return roles

    def reach(self) -> Ints:
        """For each unit, how many initial units would have it visited: m_i + a_i."""
        network, edge = self.edges
        bordering = np.bincount(edge, self.sizes[network], len(self.meets))
        return self.sizes[self.of_unit] + bordering.astype(np.intp)


def log_miss_chances(units: int, take: int) -> Floats:
    """log C(N − m, n)/C(N, n) for m from 0 to 2N: the chance that a sample misses m given units."""
    logs = np.full(2 * units + 1, -np.inf)
    logs[0] = 0
    logs[1 : units - take + 1] = np.cumsum(np.log1p(-take / (units - np.arange(units - take))))
    return logs


def _neighbours(grid: Ints, units: Ints, count: int) -> tuple[Ints, Ints]:
    """Every pair of one of `units` and a neighbour that is on the grid."""
    keys, width = grid_keys(grid)
    order = np.argsort(keys)
    ordered = keys[order]
    units = units[np.argsort(keys[units])]
    sources, targets = [], []
    for down, across in _SIDES + (_CORNERS if count == 8 else []):
        wanted = keys[units] + down * width + across
        place = np.searchsorted(ordered, wanted).clip(max=len(keys) - 1)
        there = ordered[place] == wanted
        sources.append(units[there])
        targets.append(order[place[there]])
    return np.concatenate(sources), np.concatenate(targets)
