"""Colours and symbols, shared by the window and the workbook.

Series colours come from Okabe and Ito's and Paul Tol's colour-blind-safe sets. The heat ramps
follow Cynthia Brewer's YlOrRd, Blues and YlGnBu, each of which only ever darkens.
"""

from sae_engine.core.report import BAD, CAUTION, GOOD

_ON_LIGHT = "0072B2 E69F00 009E73 CC79A7 56B4E9 D55E00 332288 999933 882255 666666".split()  # noqa: SIM905
_ON_DARK = "3D9BE0 E69F00 1DB98C CC79A7 A5DBF7 F0702A 9C8CF0 C9C95A E0527F B5B5B5".split()  # noqa: SIM905
_SYMBOLS = ("circle", "square", "triangle", "diamond", "x", "plus", "star")
_TONES = {  # Ink and fill on a light page, then on a dark one.
    GOOD: (("#0B4F36", "#D9F0E6"), ("#B5EBD5", "#1C4034")),
    CAUTION: (("#5F4300", "#FFF0C2"), ("#FFE19A", "#4A3C14")),
    BAD: (("#861B0C", "#F9CFC7"), ("#FFC7BD", "#63271F")),
}

ERROR_RAMP = ("#FFFFCC", "#FED976", "#FD8D3C", "#E31A1C", "#800026")
COUNT_RAMP = ("#F7FBFF", "#C6DBEF", "#6BAED6", "#2171B5", "#08306B")
AREA_RAMP = ("#F3FAC0", "#A1DAB4", "#41B6C4", "#2C7FB8", "#253494")
FLAG_FILLS = ("#DDF1EE", "#E69F00", "#861B0C")
"""Publish, Caution and Withhold on a map: light, middling and dark."""
CHANGE_FILLS = ("#B35806", "#FDB863", "#F2F2F2", "#92C5DE", "#2166AC")
"""From a large fall to a large rise."""
NO_VALUE_FILL = "#B8B8B8"
NETWORK_OUTLINE = "#D55E00"


def series_colour(index: int, dark: bool = False) -> str:
    """The colour at a place in the palette: ten hues, then the same darker, then lighter."""
    turn, hue = divmod(index, len(_ON_LIGHT))
    base = "#" + (_ON_DARK if dark else _ON_LIGHT)[hue]
    if turn % 3 == 0:
        return base
    return blend(base, "#000000", 0.3) if turn % 3 == 1 else blend(base, "#FFFFFF", 0.35)


def series_symbol(index: int) -> str:
    """The symbol at a place in the palette, by Excel's name for it."""
    return _SYMBOLS[index % len(_SYMBOLS)]


def tone_colours(tone: int, dark: bool = False) -> tuple[str, str] | None:
    """The ink and the fill of a toned cell; None for a plain one."""
    return _TONES[tone][dark] if tone in _TONES else None


def channels(code: str) -> tuple[int, ...]:
    """The red, green and blue of `#RRGGBB`."""
    return tuple(bytes.fromhex(code[1:]))


def blend(first: str, second: str, share: float) -> str:
    """The colour that lies `share` of the way from one to another."""
    pairs = zip(channels(first), channels(second), strict=True)
    return "#" + bytes(round(start + (end - start) * share) for start, end in pairs).hex().upper()


def shades(ramp: tuple[str, ...], count: int) -> list[str]:
    """Evenly spaced colours along a ramp."""
    places = [step / (count - 1) * (len(ramp) - 1) for step in range(count)]
    starts = [min(int(place), len(ramp) - 2) for place in places]
    return [
        blend(ramp[start], ramp[start + 1], place - start)
        for start, place in zip(starts, places, strict=True)
    ]


def ink_on(fill: str) -> str:
    """Black or white, whichever reads better on a fill."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in channels(fill))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.22 else "#FFFFFF"
