"""Notes that are kept or saved with a table, and put into a language only when they are shown."""

from collections.abc import Iterable, Sequence
from string import Formatter
from typing import Any

from sae_engine.support import InputError, Locale, in_locale, later, listing, tr, tr_count

_MORE = later("{count:,} more")
LONGEST = 299
"""Three lines."""
_LONGEST_VALUE = 60


class Note:
    """An English text and what fills it in. `str` gives it in the locale in force.

    A value called `cure` is a sentence that follows it. Its lists are cut until it is short.
    """

    def __init__(self, text: str, /, **values: "Part") -> None:
        self.forms: tuple[str, ...] = (text,)
        self.values = values

    @classmethod
    def counted(cls, count: int, singular: str, plural: str, /, **values: "Part") -> "Note":
        """A note whose form suits a count, which fills in `{count}`."""
        note = cls(singular, count=count, **values)
        note.forms = singular, plural
        return note

    def __str__(self) -> str:
        words = self.worded(None)
        for most in (20, 15, 12, 10, 8, 6, 5, 4, 3, 2, 1):
            if len(words) <= LONGEST:
                break
            words = self.worded(most)
        return words

    def worded(self, most: int | None) -> str:
        """With at most so many items in each list, and then with long values cut short too."""
        values: dict[str, Any] = {name: _worded(part, most) for name, part in self.values.items()}
        cure = values.pop("cure", "")
        if len(self.forms) == 1:
            words = tr(self.forms[0], **values)
        else:
            words = tr_count(self.forms[0], self.forms[1], values.pop("count"), **values)
        return f"{words} {cure}" if cure else words


class Listed:
    """Items for a note, to be joined as `listing` joins them. `count` may be of more than these."""

    def __init__(self, items: Sequence["Part"], most: int = 10, count: int = 0) -> None:
        self.items, count = list(items[:most]), max(count, len(items))
        if count > len(self.items):
            self.items.append(Note(_MORE, count=count - len(self.items)))

    def __str__(self) -> str:
        return self.worded(None)

    def worded(self, most: int | None) -> str:
        """The first few, and a count of the rest."""
        items, count = self.items, len(self.items)
        if items and isinstance(last := items[-1], Note) and last.forms == (_MORE,):
            items, count = items[:-1], count - 1 + int(str(last.values["count"]))
        shown = Listed(items, most or len(items), count).items
        return listing([_worded(item, most) for item in shown], len(shown))


def _worded(part: "Part", most: int | None) -> str | int:
    if isinstance(part, Note | Listed):
        return part.worded(most)
    longest = _LONGEST_VALUE if most and most > 1 else _LONGEST_VALUE // 2
    if most and isinstance(part, str) and len(part) > longest:
        return part[: longest - 2] + "…" + "”" * part.startswith("“")
    return part


Part = str | int | Note | Listed


def refusal(name: str, note: Note, setting: str = "file") -> InputError:
    """An error that is kept short as a note is."""
    return InputError(name, str(note), setting)


def in_words(notes: Iterable[Note]) -> tuple[str, ...]:
    """The notes in the locale in force."""
    return tuple(map(str, notes))


def in_english(notes: Iterable[Note]) -> tuple[str, ...]:
    """The notes as they are saved, whatever the locale."""
    with in_locale(Locale()):
        return in_words(notes)


def stored_parts(part: Part) -> Any:
    """What a note is made of, as JSON data."""
    if isinstance(part, Note):
        values = {name: stored_parts(value) for name, value in part.values.items()}
        return {"forms": part.forms, "values": values}
    return list(map(stored_parts, part.items)) if isinstance(part, Listed) else part


def restored_notes(english: Sequence[str], parts: Any) -> tuple[Note, ...]:
    """Saved notes. Without parts that say just the same, they are shown as they were saved."""
    try:
        notes = tuple(map(_note, parts))
        if in_english(notes) == tuple(english):
            return notes
    except (LookupError, TypeError, ValueError, AttributeError):
        pass
    return tuple(Note(str(text)) for text in english)


def _note(stored: Any) -> Note:
    note = Note("", **{name: _part(value) for name, value in stored["values"].items()})
    note.forms = tuple(stored["forms"])
    for form in note.forms if note.values else ():
        fields = [field[1:] for field in Formatter().parse(form) if field[1] is not None]
        plain = all(name in note.values and spec in ("", ",") for name, spec, _ in fields)
        if not plain or len({name for name, _, _ in fields}) < len(fields):
            raise ValueError("A saved note may only name each of its values once.")
    return note


def _part(stored: Any) -> Part:
    if isinstance(stored, list):
        return Listed(list(map(_part, stored)), len(stored))
    return stored if isinstance(stored, str | int) else _note(stored)
