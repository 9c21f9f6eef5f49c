"""Telling which encoding a text file is in."""

import codecs
import re
import unicodedata
from itertools import islice

from sae_engine.importing.cells.notes import Note
from sae_engine.importing.cells.options import bad_option
from sae_engine.support import InputError, later, shortened, tr

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": later("Windows-1252 (Western)"),
    "cp1250": later("Windows-1250 (Central European)"),
    "cp1251": later("Windows-1251 (Cyrillic)"),
    "cp1253": later("Windows-1253 (Greek)"),
    "cp1254": later("Windows-1254 (Turkish)"),
    "cp1255": later("Windows-1255 (Hebrew)"),
    "cp1256": later("Windows-1256 (Arabic)"),
    "cp1257": later("Windows-1257 (Baltic)"),
    "cp1258": later("Windows-1258 (Vietnamese)"),
    "cp874": later("Windows-874 (Thai)"),
    "cp932": later("Shift JIS (Japanese)"),
    "gb18030": later("GB 18030 (Chinese)"),
    "cp950": later("Big5 (Chinese)"),
    "cp949": later("Windows-949 (Korean)"),
    "cp850": later("DOS 850 (Western)"),
    "mac-roman": later("Macintosh (Western)"),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_SIGNS = "\u00a0–—‘’“”€£°²·…†‡×©®±½´"
_MIXED_SCRIPTS = re.compile(r"[A-Za-z\\][\u0370-\u0e7f]|[\u0370-\u0e7f][A-Za-z\\ƒ•]")
_STEP = 1 << 20


def encoding_name(encoding: str) -> str:
    """An encoding as people know it."""
    return ENCODINGS.get(encoding, encoding.upper())


def choose_encoding(data: bytes, chosen: str | None) -> tuple[str, tuple[Note, ...]]:
    """An encoding that decodes the whole file, and a note if it had to be guessed."""
    declared = _checked(chosen) if chosen else _declared(data)
    fault = _first_fault(data, declared or "utf-8")
    if fault is None:
        return declared or "utf-8", ()
    if declared or _mostly_utf8(data):
        line = data.count(b"\n", 0, fault) + 1
        raise InputError(
            "bad-encoding",
            tr(
                "Line {line} of the file is not valid {encoding} text. "
                "The file may be cut short or put together from two files. Choose another "
                "encoding, or save it again from Excel as “CSV UTF-8”.",
                line=line,
                encoding=tr(encoding_name(declared or "utf-8")),
            ),
        )
    guess = _legacy(data)
    return guess, (
        Note(
            later(
                "The file does not say how its letters are encoded; {encoding} was assumed. "
                "If names look wrong, choose another encoding."
            ),
            encoding=Note(encoding_name(guess)),
        ),
    )


def _checked(chosen: str) -> str:
    try:
        "a".encode(chosen)
    except (LookupError, ValueError):
        raise bad_option(
            tr(
                "“{chosen}” is not an encoding. Try utf-8, utf-16 or cp1252.",
                chosen=shortened(chosen, 40),
            )
        ) from None
    return codecs.lookup(chosen).name


def _declared(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_fault(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), _STEP):
        try:
            decoder.decode(data[start : start + _STEP], start + _STEP >= len(data))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None


def _mostly_utf8(data: bytes) -> bool:
    text = data[:_STEP].decode("utf-8", "replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - faults > 3 * max(faults, 1)


def _legacy(data: bytes) -> str:
    """Windows-1252 when that gives plausible words; else what charset-normalizer makes of them."""
    runs = re.finditer(rb"[\x80-\xff][A-Za-z\x80-\xff ]{0,40}", data)
    places = [run.span() for run in islice(runs, 2000)]
    pieces = (data[max(start - 12, 0) : end] for start, end in places)
    words = b" ".join(dict.fromkeys(re.findall(rb"[@-~\x80-\xff]+", b" ".join(pieces))))
    candidates = ["cp1252", "cp850", "mac-roman"]
    if not _reads_as_western(words, "cp1252"):
        from charset_normalizer import from_bytes

        matches = from_bytes(words, cp_isolation=list(ENCODINGS)[3:], threshold=0.5)
        western = [name for name in candidates if _reads_as_western(words, name)]
        likely = sorted(matches, key=lambda match: _oddities(str(match)))
        candidates = western + [codecs.lookup(m.encoding).name for m in likely] + candidates
    return next(name for name in candidates if _first_fault(data, name) is None)


def _oddities(text: str) -> int:
    """How often scripts are mixed within a word, or a sign stands where a letter should."""
    signs = (sign for sign in text if not sign.isascii() and unicodedata.category(sign)[0] in "SNC")
    return len(_MIXED_SCRIPTS.findall(text)) + sum(1 for _ in signs)


def _reads_as_western(words: bytes, encoding: str) -> bool:
    """Whether accents come singly among plain letters, in the case of their word."""
    text = words.decode(encoding, "replace")
    if re.search(
        r"[^\x00-\x7f]{4}|[a-z][À-ÞŠŽŸŒ]|£[^\W\d]|[a-zA-Z][‚„†‡…°²·×±¤£€][a-z]|[ðþýÐÞÝƒ]", text
    ):
        return False
    return all(
        letter.isascii() or letter in _WESTERN_SIGNS or unicodedata.category(letter) in ("Ll", "Lu")
        for letter in set(text) - set("ºª")
    )
