"""Notes that are kept or saved with a table, and put into a language only when they are shown."""

from collections.abc import Iterable, Sequence
from string import Formatter
from typing import Any

from sae_engine.support import Locale, in_locale, later, listing, tr, tr_count


class Note:
    """An English text and what fills it in. `str` gives it in the locale in force."""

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
        values: dict[str, Any] = dict(self.values)
        if len(self.forms) == 1:
            return tr(self.forms[0], **values)
        return tr_count(self.forms[0], self.forms[1], values.pop("count"), **values)


class Listed:
    """Items for a note, to be joined as `listing` joins them."""

    def __init__(self, items: Sequence["Part"], most: int = 10) -> None:
        self.items = list(items[:most])
        if len(items) > most:
            self.items.append(Note(later("{count:,} more"), count=len(items) - most))

    def __str__(self) -> str:
        return listing(self.items, len(self.items))


Part = str | int | Note | Listed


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
