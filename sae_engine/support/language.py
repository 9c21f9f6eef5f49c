"""The language and the grouping of digits in which texts are written.

A language is one gettext catalogue, `locale/<code>.po`. Texts are translated when they are put
together, so a constant is only marked with `later`, and goes through `tr` where it is used.
"""

import gettext
import io
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from sae_engine.support.grammar import Grammar, Inflected
from sae_engine.support.lists import in_each_form

ENGLISH = "en"
CATALOGUES = Path(__file__).parents[1] / "locale"
_COUNTED_IN_LAKHS = ("hi",)


class Locale(NamedTuple):
    """How texts and numbers are written."""

    language: str = ENGLISH
    lakh: bool = False
    """Group digits as 12,34,567."""

    @classmethod
    def of(cls, language: str, lakh: bool | None = None) -> "Locale":
        """A language with its own grouping, unless the user has set one."""
        return cls(language, language in _COUNTED_IN_LAKHS if lakh is None else lakh)


_usual = Locale()
_for_now: ContextVar[Locale | None] = ContextVar("locale", default=None)


def current_locale() -> Locale:
    """The locale in force."""
    return _for_now.get() or _usual


def choose_locale(chosen: Locale) -> None:
    """Set the locale of the whole program."""
    global _usual
    _usual = chosen


@contextmanager
def in_locale(chosen: Locale) -> Iterator[None]:
    """Use another locale for a while, in this thread alone."""
    token = _for_now.set(chosen)
    try:
        yield
    finally:
        _for_now.reset(token)


def later(text: str) -> str:
    """Mark a constant for the catalogues, and leave it in English."""
    return text


def tr(text: str, /, **values: Any) -> str:
    """The text in the language in force, with any `{name}` in it filled in."""
    words = _catalogue(current_locale().language).gettext(text) if text else ""
    return _filled(words, values) if values else words


def tr_count(singular: str, plural: str, count: int, /, **values: Any) -> str:
    """The form of a text that suits a count, which fills in `{count}`."""
    form = partial(_catalogue(current_locale().language).ngettext, singular, plural)
    text = _filled(form(int(count)), {"count": count, **values})
    return inflected(text, form(2), count) if type(text) is str else text


def inflected(noun: str, plural: str, count: int) -> str:
    """A noun, as it follows a count, that takes the case which its place in a text calls for."""
    grammar = _grammar(current_locale().language)
    return grammar.inflected(noun, plural, count) if grammar else noun


def _filled(words: str, values: dict[str, Any]) -> str:
    grammar = _grammar(current_locale().language)
    nouns = {name: own for name, own in values.items() if isinstance(own, Inflected)}
    if not (grammar and nouns):
        return _written(words, values)
    text = _written(grammar.governed(words, nouns), values)
    last = next((own for name, own in nouns.items() if words.endswith(f"{{{name}}}")), None)
    if last is None or type(text) is not str:
        return text
    return Inflected.of(text, text.removesuffix(last) + last.oblique)


def _written(words: str, values: dict[str, Any]) -> str:
    return in_each_form(
        lambda form: _FILLER.format(words, **{name: form(own) for name, own in values.items()}),
        values.values(),
    )


def digits(value: float, spec: str = ",") -> str:
    """A number by a format such as `,.1f`, with its digits grouped as the locale has them."""
    written = format(value, spec)
    return (
        re.sub(r"\d+(,\d{3})+", _in_lakhs, written)
        if current_locale().lakh and "," in spec
        else written
    )


def language_codes() -> list[str]:
    """English, and each language that has a catalogue."""
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def language_name(code: str) -> str:
    """What a language calls itself: its catalogue says so in the header `X-Language-Name`."""
    if code == ENGLISH:
        return "English"
    header = (CATALOGUES / f"{code}.po").read_text("utf-8")
    found = re.search(r'^"X-Language-Name: (.+)\\n"$', header, re.M)
    return found[1] if found else code


def in_every_language(text: str) -> list[str]:
    """All the ways in which the product may have written a text, for reading it back."""
    return list(dict.fromkeys(_catalogue(code).gettext(text) for code in language_codes()))


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    path = CATALOGUES / f"{code}.po"
    if not path.is_file():
        return gettext.NullTranslations()
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(path)).to_binary()))


@cache
def _grammar(code: str) -> Grammar | None:
    path = CATALOGUES / f"{code}.grammar.toml"
    return Grammar(**tomllib.loads(path.read_text("utf-8"))) if path.is_file() else None


def _in_lakhs(found: re.Match[str]) -> str:
    plain = found[0].replace(",", "")
    return re.sub(r"(?<=\d)(?=(\d\d)+$)", ",", plain[:-3]) + "," + plain[-3:]


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return digits(value, format_spec) if "," in format_spec else format(value, format_spec)


_FILLER = _Filler()
