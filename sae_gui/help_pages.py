"""The help's Markdown, cut into the texts that a catalogue holds, and put together again."""

import re
from collections.abc import Callable

from sae_gui.assets import asset

PAGES = ("tour", "estimators", "glossary", "keyboard", "about")
_LINE = re.compile(r"(#+ |- |\d+\. |)(.*)")
_KEYS = r"((Ctrl|Shift|Alt)\+)*(Tab|Space|Esc|F\d|\w)"
_WORDLESS = re.compile(rf"-*|\{{\w+\}}|{_KEYS}(, {_KEYS})*")


def page_in(page: str, translate: Callable[[str], str]) -> str:
    """A page with each heading, paragraph, point and cell passed through `translate`."""

    def worded(text: str) -> str:
        return text if _WORDLESS.fullmatch(text) else translate(text)

    def line_in(line: str) -> str:
        if line.startswith("|"):
            return f"| {' | '.join(worded(cell.strip()) for cell in line[1:-1].split('|'))} |"
        return _LINE.sub(lambda found: found[1] + worded(found[2]), line, count=1)

    return "\n".join(map(line_in, asset(f"help/{page}.md").read_text("utf-8").splitlines()))


def texts_of(page: str) -> list[str]:
    """What there is to translate on a page."""
    texts: list[str] = []

    def note(text: str) -> str:
        texts.append(text)
        return text

    page_in(page, note)
    return texts
