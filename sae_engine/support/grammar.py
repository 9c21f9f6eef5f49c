"""The case that a noun takes from the words round its placeholder."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass


class Inflected(str):
    """A noun, or a phrase that ends in one. `oblique` is its form before a postposition."""

    oblique: str

    @classmethod
    def of(cls, direct: str, oblique: str) -> "Inflected":
        """The text in its two cases."""
        made = cls(direct)
        made.oblique = oblique
        return made


@dataclass(frozen=True)
class Grammar:
    """How a language with postpositions forms its oblique case: `locale/<code>.grammar.toml`."""

    postpositions: Sequence[str]
    plurals: Sequence[Sequence[str]]
    """Patterns for the end of a plural, each with the oblique ending. The first to match holds."""
    shared_ending: str
    """A noun whose plural ends in this has that plural as its oblique singular."""

    def inflected(self, noun: str, plural: str, count: int) -> str:
        """The noun for a count, with its oblique form if that is another."""
        if count == 1:
            shared = plural.endswith(self.shared_ending) and plural[:-1] == noun[:-1]
            return Inflected.of(noun, plural) if shared else noun
        for pattern, ending in self.plurals:
            if found := re.search(f"{pattern}$", noun):
                return Inflected.of(noun, noun[: found.start()] + ending)
        return noun

    def governed(self, words: str, nouns: Container[str]) -> str:
        """A text whose placeholders ask for the oblique of each noun before a postposition."""
        pattern = rf"\{{(\w+)\}}(?= (?:{'|'.join(self.postpositions)})(?:[\s,;:?।)]|$))"
        return re.sub(
            pattern,
            lambda found: f"{{{found[1]}.oblique}}" if found[1] in nouns else found[0],
            words,
        )
