"""A map of the domains, as plain data."""

from dataclasses import dataclass

from sae_engine.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class AreaMap:
    """A value for each domain, drawn on its boundary."""

    title: str
    value_label: str
    names: tuple[str, ...]
    values: Floats
