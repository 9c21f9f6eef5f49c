"""The application's icon, in the forms that Windows and the installer want."""

import struct
from pathlib import Path

from launcher.environment import ROOT, run_step

ICON_SIZES = (16, 20, 24, 32, 40, 48, 64, 96)
SIDE_WIDTH, SIDE_HEIGHT = 328, 628
"""Twice the size of the place on the installer's first and last pages, for dense screens."""


def draw_icon(folder: Path) -> None:
    """Write icon.ico, with each size that Windows shows."""
    small = [_drawn(folder / f"icon-{size}.png", f"--width={size}") for size in ICON_SIZES]
    large = _drawn(folder / "icon-256.png", "--width=256")
    _pack(folder / "icon.ico", *small, f"--raw={large}")


def draw_side_picture(folder: Path) -> None:
    """Write side.bmp: the icon on a pale ground. An .ico file holds a bitmap, so icotool helps."""
    page = f"--page-width={SIDE_WIDTH}", f"--page-height={SIDE_HEIGHT}"
    place = f"--width={SIDE_WIDTH // 2}", f"--left={SIDE_WIDTH // 4}", f"--top={SIDE_WIDTH // 4}"
    picture = _drawn(folder / "side.png", *page, *place, "--background-color=#d6e7fb")
    _pack(folder / "side.ico", "--bit-depth=24", picture)
    start, size = 6 + 16 + 40, 3 * SIDE_WIDTH * SIDE_HEIGHT  # After the .ico's three headers.
    file_header = struct.pack("<2sI4xI", b"BM", 54 + size, 54)
    header = struct.pack("<IiiHH24x", 40, SIDE_WIDTH, SIDE_HEIGHT, 1, 24)
    pixels = (folder / "side.ico").read_bytes()[start : start + size]
    (folder / "side.bmp").write_bytes(file_header + header + pixels)


def _drawn(picture: Path, *options: str) -> Path:
    command = ["rsvg-convert", *options, f"--output={picture}", str(ROOT / "resources/icon.svg")]
    run_step([*command], "The icon could not be drawn; see above.")
    return picture


def _pack(icon: Path, *pictures: str | Path) -> None:
    run_step(["icotool", "--create", f"--output={icon}", *pictures], "The icon was not written.")
