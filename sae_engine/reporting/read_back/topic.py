"""What every topic of the read-back goes by."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sae_engine.core.nouns import nouns_of
from sae_engine.core.population import DomainFacts
from sae_engine.core.read_back import Phrase
from sae_engine.frames.shapes.registry import READERS
from sae_engine.jobs.preparation import Preparation
from sae_engine.support import InputError, tr

Found = TypeVar("Found")
Phrases = tuple[Phrase, ...]


def tried(stage: Callable[[], Found]) -> Found | None:
    """None where the stage cannot be worked out yet."""
    with suppress(InputError):
        return stage()
    return None


def counted_by(count: int, column: str) -> str:
    """`16 by Block`."""
    return tr("{count:,} by {column}", count=count, column=column)


class Topic:
    """The prepared study, and as much of its data as could be read."""

    def __init__(self, prepared: Preparation) -> None:
        self._prepared, self._study, self._inputs = prepared, prepared.settled, prepared.inputs
        self._job, self._reader = prepared.job, READERS[self._study.shape]
        self._roles, self._nouns = self._reader.roles(self._study), nouns_of(self._study)
        self._sample = tried(prepared.sample) if self._job.has_returns else None
        population = tried(prepared.population) if self._job.selects else None
        source = self._sample.block if self._sample else population
        self._known: DomainFacts | None = source.known if source else None

    def _column(self, name: str | None, setting: str, variable: str = "") -> Phrase:
        return Phrase(self._inputs.described(name) if name else tr("not chosen"), setting, variable)

    def _units(self, count: float) -> Phrase:
        return Phrase(self._nouns.unit.counted(round(count)), "unit_name")
