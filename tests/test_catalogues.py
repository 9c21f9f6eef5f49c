"""Every catalogue holds every text, with its placeholders, and the tool finds them all."""

import re
import tomllib
from collections import Counter
from string import Formatter

import polib
import pytest

from sae_engine.support import Locale, digits, in_locale, language_codes
from sae_engine.support.language import CATALOGUES
from sae_gui.assets import asset
from sae_gui.help_pages import PAGES, page_in
from tools.make.catalogue import find_texts, updated


@pytest.fixture(scope="module")
def found():
    return find_texts()


@pytest.fixture(scope="module", params=language_codes()[1:])
def catalogue(request):
    return polib.pofile(str(CATALOGUES / f"{request.param}.po"))


def placeholders(text):
    """Python's fields with their formats, and Qt's. Unnamed fields count, since order matters."""
    fields = [tuple(field) for _, *field in Formatter().parse(text) if field[0] is not None]
    return {*fields, *re.findall(r"%\d", text)}, sum(name == "" for name, *_ in fields)


def pairs(entry):
    if not entry.msgid_plural:
        return [(entry.msgid, entry.msgstr)]
    return [
        (entry.msgid_plural if form else entry.msgid, text)
        for form, text in entry.msgstr_plural.items()
    ]


def test_every_text_is_a_literal(found):
    assert found.faults == []


def test_a_catalogue_has_every_text_and_no_other(found, catalogue):
    held = Counter((entry.msgid, entry.msgid_plural) for entry in catalogue)
    wanted = Counter((singular, text.plural) for singular, text in found.texts.items())
    assert (sorted(wanted - held), sorted(held - wanted)) == ([], [])
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []


def test_a_translation_keeps_its_placeholders(catalogue):
    every = [pair for entry in catalogue for pair in pairs(entry)]
    assert [pair for pair in every if placeholders(pair[0]) != placeholders(pair[1])] == []


def test_a_menu_text_keeps_its_key(catalogue):
    def keys(text):
        return re.findall(r"&([a-z])", text.lower())

    assert [entry.msgid for entry in catalogue if keys(entry.msgid) != keys(entry.msgstr)] == []


def test_reports_and_the_window_keep_to_one_word_for_one_thing():
    retired = re.compile(r"(?i)(?<!{)\b(domains?|error bars?|95% range|acceptance rule|release)\b")
    places = ("sae_engine/reporting", "sae_engine/export", "sae_engine/estimators", "sae_gui")
    texts = [
        entry.msgid
        for entry in polib.pofile(str(CATALOGUES / "hi.po"))
        if any(place.startswith(places) for place, _ in entry.occurrences)
    ]
    assert len(texts) > 500
    assert [text for text in texts if retired.search(text)] == []


def test_hindi_has_none_of_the_words_that_its_glossary_retires():
    glossary = tomllib.loads((CATALOGUES / "hi.glossary.toml").read_text("utf-8"))
    words = [word for term in glossary.values() for word in term.get("retired", ())]
    retired = re.compile(rf"(?<![\u0900-\u0963])(?:{'|'.join(words)})")
    texts = [text for entry in polib.pofile(str(CATALOGUES / "hi.po")) for _, text in pairs(entry)]
    assert [text for text in texts if retired.search(text)] == []


def test_the_tool_adds_keeps_and_drops(tmp_path):
    source = tmp_path / "source.py"
    source.write_text('tr("Old"); self.tr("Kept" if a else "Other")')
    first = updated("mr", find_texts([source]), tmp_path)
    first.find("Kept").msgstr = "ठेवले"
    first.save(str(tmp_path / "mr.po"))
    source.write_text(
        'later("Kept"); tr("row"); counted(n, "row"); named(xs, "stratum", "strata")\n'
        'tr_count("a", "b", n); tr(f"{n} rows"); tr(CONSTANT)'
    )
    found = find_texts([source])
    assert [(e.msgid, e.msgid_plural, e.msgstr) for e in updated("mr", found, tmp_path)] == [
        ("Kept", "", "ठेवले"),
        ("a", "b", ""),
        ("row", "rows", ""),
        ("stratum", "strata", ""),
    ]
    assert len(found.faults) == 1
    assert "source.py:2" in found.faults[0]


@pytest.mark.parametrize("page", PAGES)
def test_cutting_up_a_help_page_loses_nothing(page):
    written = asset(f"help/{page}.md").read_text("utf-8")
    assert page_in(page, str).replace(" ", "") == written.replace(" ", "").strip()


@pytest.mark.parametrize(
    ("value", "spec", "expected"),
    [
        (999, ",", "999"),
        (99_999, ",", "99,999"),
        (100_000, ",", "1,00,000"),
        (-123_456_789.1234, ",.4f", "-12,34,56,789.1234"),
        (1_234_567, "d", "1234567"),
    ],
)
def test_lakhs(value, spec, expected):
    with in_locale(Locale(lakh=True)):
        assert digits(value, spec) == expected
