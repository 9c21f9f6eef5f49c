"""The facts that a bulletin is written from."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Findings:
    """One variable's figures."""


@dataclass(frozen=True, eq=False)
class SamplingPlan:
    """What a comparison advises."""
