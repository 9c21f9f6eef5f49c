"""The office's details and logo, remembered from one launch to the next."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtGui import QImageReader

from sae_engine.core import Office
from sae_engine.support import InputError, replacing, tr
from sae_gui.state.preferences import Preferences

DETAILS = ("name", "address", "signatory")
_LOGO_FILE = "logo.png"
_LARGEST_LOGO = 600


def remembered_office(preferences: Preferences) -> Office:
    """The office as it was last given."""
    logo = b""
    with suppress(OSError):
        logo = (preferences.folder / _LOGO_FILE).read_bytes()
    name, address, signatory = (preferences.get(f"office/{detail}") for detail in DETAILS)
    return Office(name, address, signatory, logo)


def remember_detail(preferences: Preferences, detail: str, text: str) -> None:
    """Keep one of `DETAILS`."""
    preferences.set(f"office/{detail}", text)


def remember_logo(preferences: Preferences, picture: Path | None) -> None:
    """Keep a copy of a picture, no larger than print needs; None forgets the logo."""
    kept = preferences.folder / _LOGO_FILE
    if picture is None:
        kept.unlink(missing_ok=True)
        return
    reader = QImageReader(str(picture))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    if (image := reader.read()).isNull():
        message = tr(
            "{name} cannot be read as a picture. Choose a PNG or a JPEG.", name=picture.name
        )
        raise InputError("bad-logo", message)
    if max(image.width(), image.height()) > _LARGEST_LOGO:
        image = image.scaled(
            _LARGEST_LOGO,
            _LARGEST_LOGO,
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
    content = QBuffer()
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(content, "PNG")  # type: ignore[call-overload]
    preferences.folder.mkdir(parents=True, exist_ok=True)
    with replacing(kept) as temporary:
        temporary.write_bytes(content.data().data())
