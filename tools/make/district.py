"""Write the invented district of the examples `season` and `households` into data/.

Nothing in it is real. The tehsils and circles are named after ragas, and the map lies in open sea.
"""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.cluster.vq import kmeans2
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from sae_engine.support.arrays import Floats, Ints

DATA = Path(__file__).parents[2] / "data"
TEHSILS = {
    "Bhairavi": ("Asavari", "Bahar", "Basant", "Bihag", "Bilawal"),
    "Kalyan": ("Bhupali", "Darbari", "Desh", "Durga", "Hamir"),
    "Malhar": ("Hindol", "Jhinjhoti", "Jog", "Kafi", "Kalavati"),
    "Sarang": ("Kamod", "Khamaj", "Lalit", "Marwa", "Megh"),
    "Todi": ("Pilu", "Purvi", "Shree", "Tilang", "Yaman"),
}
CIRCLES = [(tehsil, circle) for tehsil, own in TEHSILS.items() for circle in own]
NAMING = ((2, 3, 1, 4, 0), (1, 2, 0, 4, 3), (4, 2, 3, 1, 0), (3, 4, 1, 0, 2), (2, 3, 1, 4, 0))
"""Which of its tehsil's five pieces of land each circle is."""
STEMS = (
    "Amal Bakul Bel Champa Chandan Dhaak Genda Gular Imli Jamun Juhi Kachnar Kadam Kamal Kaner "
    "Kesar Ketaki Khair Koyal Mahua Maina Mogra Mor Neem Palash Papiha Pipal Saras Semal Shisham "
    "Tesu Titar Tulsi Bulbul Chakor Hans"
)
ENDINGS = "pur khera wadi garh nagar gaon was pura sar kot dih tola patti ganj bagh tal"
VILLAGES, CELLS = 570, 2400
CENTRE, HALF_WIDTH = np.array([65.0, 17.0]), 0.42
"""In degrees."""


def wave(rng: np.random.Generator, points: Floats, length: float) -> Floats:
    """A smooth random surface with unit variance, which changes over about `length`."""
    angles = points @ rng.normal(0, 1 / length, (2, 24)) + rng.uniform(0, 2 * np.pi, 24)
    return np.asarray(np.cos(angles).sum(axis=1) / np.sqrt(12))


def five_each(centres: Floats, rng: np.random.Generator) -> Ints:
    """An order of the circles in which each five in turn lie close together."""
    seats, _ = kmeans2(centres, len(TEHSILS), minit="++", seed=rng)
    for _ in range(10):
        distances = ((np.repeat(seats, 5, axis=0)[:, None] - centres) ** 2).sum(axis=2)
        order = linear_sum_assignment(distances)[1]
        seats = centres[order].reshape(-1, 5, 2).mean(axis=1)
    # A tehsil's five seats tie, and each system's rounding breaks the tie in its own way.
    return np.take_along_axis(np.sort(order.reshape(-1, 5)), np.array(NAMING), axis=1).ravel()


def land(rng: np.random.Generator) -> tuple[Floats, Ints, list[shapely.Polygon]]:
    """Small cells of land, the circle of each, and the circles' outlines."""
    points = rng.uniform(-1.6, 1.6, (3 * CELLS, 2))
    cells = np.array(shapely.voronoi_polygons(shapely.MultiPoint(points), ordered=True).geoms)
    bent = points + 0.05 * np.column_stack([wave(rng, points, 0.22) for _ in "xy"])
    reach = np.hypot(bent[:, 0] / 1.12, bent[:, 1] / 0.9) + 0.09 * wave(rng, points, 0.4)
    inside = reach < 1
    centres, _ = kmeans2(bent[inside], len(CIRCLES), iter=4, minit="++", seed=rng)
    circle = KDTree(centres[five_each(centres, rng)]).query(bent[inside])[1]
    outlines = [shapely.union_all(cells[inside][circle == c]) for c in range(len(CIRCLES))]
    return points[inside], circle, list(shapely.coverage_simplify(outlines, 0.014))


def write_boundaries(outlines: list[shapely.Polygon]) -> None:
    """GeoJSON in degrees, a circle to a line."""
    scale = HALF_WIDTH * np.array([1 / np.cos(np.radians(CENTRE[1])), 1])
    features = []
    for (tehsil, circle), outline in zip(CIRCLES, outlines, strict=True):
        placed = shapely.transform(outline, lambda points: (CENTRE + points * scale).round(3))
        feature = {
            "type": "Feature",
            "properties": {"Circle": circle, "Tehsil": tehsil},
            "geometry": shapely.orient_polygons(placed).__geo_interface__,
        }
        features.append(json.dumps(feature, separators=(",", ":")))
    lines = ",\n".join(features)
    text = (
        f'{{"type":"FeatureCollection","name":"An invented district","features":[\n{lines}\n]}}\n'
    )
    (DATA / "invented-circles.geojson").write_text(text, "utf-8", newline="\n")


def villages(rng: np.random.Generator, points: Floats, circle: Ints) -> pd.DataFrame:
    """Wheat is commonest along a river, and each season moves whole neighbourhoods together."""
    chosen = rng.choice(len(points), VILLAGES, replace=False)
    chosen = chosen[np.argsort(circle[chosen], kind="stable")]
    points, circle = points[chosen], circle[chosen]
    from_river = points[:, 1] - 0.45 * points[:, 0] - 0.25 * np.sin(2.5 * points[:, 0]) - 0.15
    fertility = 0.45 + np.exp(-((from_river / 0.5) ** 2))
    areas = [8 + 140 * fertility * rng.gamma(3.5, 1 / 3.5, VILLAGES)]
    for growth in (0.02, 0.04):
        change = 0.03 * wave(rng, points, 0.45) + rng.normal(0, 0.14, VILLAGES)
        areas.append(areas[-1] * np.exp(growth + change.clip(-0.36, 0.36)))
    names = [stem + ending for stem, ending in product(STEMS.split(), ENDINGS.split())]
    return pd.DataFrame(
        {
            "Village code": 990_001 + np.arange(VILLAGES),
            "Village": rng.choice(names, VILLAGES, replace=False),
            "Tehsil": [CIRCLES[c][0] for c in circle],
            "Circle": [CIRCLES[c][1] for c in circle],
            **{f"Wheat {2023 + k}-{24 + k}": area.round(1) for k, area in enumerate(areas)},
            "fertility": fertility,
        }
    )


def a_season_later(listed: pd.DataFrame) -> pd.DataFrame:
    """What the field finds in two seasons. In the second, each tehsil moves in a way of its own."""
    rng, field = np.random.default_rng(2026), listed[["Village code", "Wheat 2025-26"]]
    by_tehsil = dict(zip(TEHSILS, rng.normal(0.02, 0.1, len(TEHSILS)), strict=True))
    change = listed.Tehsil.map(by_tehsil) + rng.normal(0, 0.14, len(listed)).clip(-0.36, 0.36)
    return field.assign(**{"Wheat 2026-27": (field["Wheat 2025-26"] * np.exp(change)).round(1)})


def households(rng: np.random.Generator, listed: pd.DataFrame) -> pd.DataFrame:
    """Ten villages in most circles and fewer in three, then eight households in each village."""
    thin, each, parts = {"Desh": 3, "Lalit": 2, "Tilang": 3}, 8, []
    for circle, own in listed.groupby("Circle", sort=False):
        count = thin.get(str(circle), 10)
        holding = rng.lognormal(0.1, 0.3)
        for village in own.iloc[np.sort(rng.choice(len(own), count, False))].to_dict("records"):
            fertility, luck = village["fertility"], rng.normal(0, 1, 2)
            watered = rng.random(each) < 0.38 + 0.17 * fertility + 0.03 * luck[0]
            usual = 19 + 12 * fertility + 2.2 * luck[1]
            crop = (usual + 5 * watered) * rng.lognormal(0, 0.13, each)
            hectares = holding * rng.gamma(4, 0.25, each) * np.exp(0.15 * luck[0])
            columns = {
                **{name: village[name] for name in ("Tehsil", "Circle", "Village")},
                "Weight": round(len(own) / count * rng.integers(95, 150) / each, 1),
                "Wheat harvest (quintals)": (crop * hectares).round(1),
                "Wheat yield (quintals per hectare)": crop.round(1),
                "Has irrigation": np.where(watered, "Yes", "No"),
            }
            parts.append(pd.DataFrame(columns))
    survey = pd.concat(parts, ignore_index=True)
    survey.insert(0, "Household", 1 + np.arange(len(survey)))
    return survey


def write_picture(name: str, outlines: list[shapely.Polygon], values: Floats, colour: str) -> None:
    """The map for an example's card, with each circle shaded by its value."""
    left, bottom, right, top = shapely.total_bounds(outlines)
    strength = 0.25 + 0.75 * (values - values.min()) / np.ptp(values)
    shapes = []
    for outline, own in zip(outlines, strength, strict=True):
        corners = 100 * (shapely.get_coordinates(outline.simplify(0.02)) - (left, top)) * (1, -1)
        points = " ".join(f"{x:z.0f},{y:z.0f}" for x, y in corners)
        shapes.append(f'<polygon fill-opacity="{own:.2f}" points="{points}"/>\n')
    box = f"-2 -2 {100 * (right - left) + 4:.0f} {100 * (top - bottom) + 4:.0f}"
    style = f'fill="{colour}" stroke="#fff" stroke-width="1.5" stroke-linejoin="round"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}"><g {style}>\n'
    (DATA / name).write_text("".join([head, *shapes, "</g></svg>\n"]), "utf-8", newline="\n")


def main() -> None:
    """Write the tables, the boundaries and the pictures."""
    rng = np.random.default_rng(2025)
    points, circle, outlines = land(rng)
    write_boundaries(outlines)
    listed = villages(rng, points, circle)
    tables = {
        "villages": listed.drop(columns=["Wheat 2025-26", "fertility"]),
        "field": a_season_later(listed),
        "households": households(rng, listed),
    }
    for name, table in tables.items():
        table.to_csv(DATA / f"invented-{name}.csv", index=False, lineterminator="\n")
    for name, table, shown, colour in (
        ("season", listed, "Wheat 2025-26", "#1b7a5a"),
        ("households", tables["households"], "Wheat harvest (quintals)", "#2166ac"),
    ):
        means = table.groupby("Circle", sort=False)[shown].mean().to_numpy()
        write_picture(f"invented-{name}.svg", outlines, means, colour)
