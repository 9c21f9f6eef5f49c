"""The wheels unpacked, less the parts that the application never loads."""

import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

QT_MODULES = ("Core", "Gui", "Widgets", "PrintSupport", "Svg", "OpenGL", "OpenGLWidgets")
"""The last three are imported by pyqtgraph."""
QT_PLUGINS = (
    *("platforms/qwindows", "platforms/qoffscreen", "styles/qmodernwindowsstyle"),
    *("iconengines/qsvgicon", "imageformats/qgif", "imageformats/qjpeg", "imageformats/qsvg"),
)
_QT_KEPT = re.compile(
    rf"PySide6/((support/)?\w+\.py|Qt({'|'.join(QT_MODULES)})\.pyd"
    rf"|plugins/({'|'.join(QT_PLUGINS)})\.dll)"
)
_UNUSED = re.compile(
    r"(numpy|pandas|scipy|shapely)/(.*/)?tests/.*|pyqtgraph/examples/.*|[^/]+\.data/.*"
    r"|shiboken6/(msvcp|vcruntime|concrt|vcamp|vccorlib|vcomp).*"
    r"|PySide6/.*|.*/sboms/.*\.spdx(\.json)?|.*\.(a|c|cpp|h|lib|pxd|pxi|pyi|pyx|whl)"
)


def is_bundled(member: str) -> bool:
    """Whether a wheel's file is wanted for itself. Qt's DLLs are not: see libraries.py."""
    return bool(_QT_KEPT.fullmatch(member) or not _UNUSED.fullmatch(member))


def unpack(wheels: Iterable[Path], packages: Path, spare: Path) -> None:
    """Unpack what is bundled, and put Qt's DLLs in `spare`."""
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            for member in archive.infolist():
                name = re.sub(r"^[^/]+\.data/(pure|plat)lib/", "", member.filename)
                member.filename = name
                if not name or member.is_dir():
                    continue
                if is_bundled(name):
                    archive.extract(member, packages)
                elif re.fullmatch(r"PySide6/(Qt6|pyside6)[\w.]+\.dll", name):
                    archive.extract(member, spare)
