"""A study read back in sentences, as plain data."""

from dataclasses import dataclass
from string import Formatter
from typing import NamedTuple


class Phrase(NamedTuple):
    """Some words. With a `setting` they state it, and the window lets it be changed there."""

    text: str
    setting: str = ""
    variable: str = ""
    """The y, or the table of areas, that the setting belongs to."""


@dataclass(frozen=True)
class Sentence:
    """One sentence, and the topic that it stands under."""

    topic: str
    phrases: tuple[Phrase, ...]
    private: bool = False
    """Whether it quotes single units' values."""
    offer: bool = False
    """Whether it only offers something to click, and so has no place in a report."""

    @property
    def text(self) -> str:
        return "".join(phrase.text for phrase in self.phrases)


def phrased(template: str, **values: str | Phrase) -> tuple[Phrase, ...]:
    """A translated text, with each `{name}` in it filled in."""
    phrases = []
    for words, name, _, _ in Formatter().parse(template):
        value = values[name] if name else ""
        phrases += [Phrase(words), value if isinstance(value, Phrase) else Phrase(value)]
    return tuple(phrase for phrase in phrases if phrase.text)


def paragraphs(sentences: tuple[Sentence, ...], private: bool) -> tuple[str, ...]:
    """One for each topic. Only with `private` may they quote a unit's value."""
    topics: dict[str, list[str]] = {}
    for each in sentences:
        if (private or not each.private) and not each.offer:
            topics.setdefault(each.topic, []).append(each.text)
    return tuple(f"{topic}: {' '.join(texts)}" for topic, texts in topics.items())
