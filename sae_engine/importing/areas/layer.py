"""What every format of boundary file gives."""

import io
import zipfile
from collections.abc import Iterable
from typing import Any, NamedTuple

from sae_engine.importing.cells.limits import MOST_BYTES, too_large
from sae_engine.support import InputError, tr

Feature = tuple[dict[str, Any], Any]
"""An area's fields, and its geometry as GeoJSON has it, with arrays for rings."""


class Layer(NamedTuple):
    """A set of areas."""

    features: list[Feature]
    system: str = ""
    """What the file says of its coordinates."""
    name: str = ""
    """Given only if the file has other layers of areas."""


def multipolygon(polygons: list[Any]) -> dict[str, Any] | None:
    """The geometry of polygons, each a list of rings; None if there are none."""
    return {"type": "MultiPolygon", "coordinates": polygons} if polygons else None


def finest(layers: Iterable[Layer]) -> Layer:
    """The layer with the most areas, whose fields usually name the larger ones too."""
    areas = (own._replace(features=[each for each in own.features if each[1]]) for own in layers)
    found = [layer for layer in areas if layer.features]
    best = max(found, key=lambda layer: len(layer.features), default=Layer([]))
    return best if found[1:] else best._replace(name="")


def unzipped(data: bytes, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """The members of an archive whose names end so, under their names in lower case."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [
            member
            for member in archive.infolist()
            if member.filename.lower().endswith(suffixes) and "__MACOSX" not in member.filename
        ]
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise too_large(
                tr("The archive would unpack to over {most:g} GB.", most=MOST_BYTES / 1e9)
            )
        return {member.filename.lower(): archive.read(member) for member in members}


def bad_boundaries(message: str) -> InputError:
    """The refusal of a file."""
    cure = tr("Choose another file.")
    return InputError("bad-boundaries", f"{message} {cure}", "adjacency")
