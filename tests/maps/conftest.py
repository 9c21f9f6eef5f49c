import json

import numpy as np
import pandas as pd
import pytest


def square(left, bottom, side=1.0):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[left + side * x, bottom + side * y] for x, y in corners]


@pytest.fixture
def boundaries(tmp_path):
    """Save (properties, place) pairs as GeoJSON. A place is a square's corner, or rings."""

    def save(areas, name="areas.geojson", **members):
        features = [
            {
                "type": "Feature",
                "properties": own,
                "geometry": {
                    "type": "Polygon",
                    "coordinates": [square(*place)] if isinstance(place, tuple) else place,
                },
            }
            for own, place in areas
        ]
        collection = {"type": "FeatureCollection", "features": features, **members}
        (tmp_path / name).write_text(json.dumps(collection))
        return tmp_path / name

    return save


@pytest.fixture
def circles(boundaries):
    """Six invented circles, three in each tehsil; the last is in no table."""
    names = ["Keru", "Luni", "Osian", "Bap", "Solo", "Spare"]
    return boundaries(
        ({"Circle": name, "Tehsil": "NS"[at // 3]}, (at % 3, at // 3))
        for at, name in enumerate(names)
    )


@pytest.fixture
def villages():
    """Invented. Bap's sample is too wild to publish, and Solo is one village."""
    chance = np.random.default_rng(3)
    circle = np.repeat(["Keru", "Luni", "Osian", "Bap", "Solo"], [40, 30, 20, 20, 1])
    last = chance.uniform(200, 400, len(circle)).round()
    now = (last * chance.uniform(0.9, 1.2, len(circle))).round(1)
    now[circle == "Bap"] = np.tile([3.0, 7.0, 2.0, 5.0, 9_876_543.0], 4)
    now[circle == "Solo"] = 7_654_321.0
    code = np.arange(len(circle)) + 1
    return pd.DataFrame({"code": code, "Circle": circle, "last": last, "now": now})


@pytest.fixture
def returns(villages):
    """Every other village has a value."""
    return villages.assign(now=villages.now.where(villages.code % 2 == 1))
