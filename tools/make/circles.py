"""Write the invented district's tables of circles and its crop cuts, and two columns of households.

Run it after `district`, whose land and households it builds on. Nothing in it is real.
"""

import numpy as np
import pandas as pd

from tools.make.district import DATA, land, villages, write_picture

UNVISITED = ("Basant", "Hamir", "Kamod", "Shree")
GROUPS = np.array(["General", "OBC", "SC", "ST"])
YIELD = "Wheat yield (quintals per hectare)"


def social_groups(rng: np.random.Generator, households: pd.DataFrame) -> pd.Series:
    """Groups gather in villages, and the later ones are commoner where the harvest is small."""
    village = pd.factorize(households["Village"])[0]
    mix = rng.dirichlet([2.4, 3.6, 1.8, 0.9], village.max() + 1)[village]
    harvest = np.log(households["Wheat harvest (quintals)"].to_numpy())
    chances = mix * np.exp(np.outer(harvest - harvest.mean(), [0.5, 0.1, -0.4, -0.7]))
    drawn = rng.multinomial(1, chances / chances.sum(axis=1, keepdims=True))
    return pd.Series(GROUPS[drawn.argmax(axis=1)])


def sales(rng: np.random.Generator, households: pd.DataFrame) -> pd.Series:
    """The larger its harvest, the likelier a household is to sell some."""
    enough = 30 * np.exp(rng.logistic(0, 0.5, len(households)))
    return (households["Wheat harvest (quintals)"] > enough).map({True: "Yes", False: "No"})


def facts(rng: np.random.Generator, listed: pd.DataFrame) -> pd.DataFrame:
    """Canals follow the river, as fertility does. Literacy has nothing to do with the crop."""
    fertility = listed.groupby(["Tehsil", "Circle"], sort=False)["fertility"].mean()
    columns = {
        "Land under canals (%)": 10 + 35 * fertility + rng.normal(0, 5, len(fertility)),
        "Literacy (%)": rng.normal(66, 6, len(fertility)),
    }
    return pd.DataFrame(columns).round(1).reset_index()


def with_yields(rng: np.random.Generator, listed: pd.DataFrame) -> pd.DataFrame:
    """Each village's true yield goes with its fertility, its circle's weather and its own luck."""
    circle = pd.factorize(listed["Circle"])[0]
    luck = rng.normal(0, 2, circle.max() + 1)[circle] + rng.normal(0, 2.5, len(listed))
    return listed.assign(sown=listed["Wheat 2025-26"], crop=21 + 12 * listed["fertility"] + luck)


def sown_areas(rng: np.random.Generator, listed: pd.DataFrame) -> pd.DataFrame:
    """A satellite sees each circle's true yield, but dimly."""
    circles = listed.assign(produce=listed["sown"] * listed["crop"])
    sums = circles.groupby(["Tehsil", "Circle"], sort=False)[["sown", "produce"]].sum()
    green = 0.25 + 0.012 * sums["produce"] / sums["sown"] + rng.normal(0, 0.03, len(sums))
    columns = {"Area sown (hectares)": sums["sown"].round(1), "Greenness (NDVI)": green.round(3)}
    return pd.DataFrame(columns).reset_index()


def crop_cuts(rng: np.random.Generator, listed: pd.DataFrame) -> pd.DataFrame:
    """Three to five villages of a circle, by their sown area, and two plots in each."""
    chosen = [
        rng.choice(
            own.index, rng.integers(3, 6), False, (own["sown"] / own["sown"].sum()).to_numpy()
        )
        for circle, own in listed.groupby("Circle", sort=False)
        if circle not in UNVISITED
    ]
    plots = listed.loc[np.sort(np.concatenate(chosen)).repeat(2)].reset_index(drop=True)
    plots["Plot"] = 1 + plots.index
    plots[YIELD] = (plots["crop"] * rng.gamma(44, 1 / 44, len(plots))).round(1)
    return plots[["Plot", "Tehsil", "Circle", "Village", YIELD]]


def main() -> None:
    """Write the tables and the picture."""
    rng = np.random.default_rng(2025)
    points, circle, outlines = land(rng)
    listed, rng = villages(rng, points, circle), np.random.default_rng(2026)
    households, listed = pd.read_csv(DATA / "invented-households.csv"), with_yields(rng, listed)
    tables = {
        "households": households.assign(**{"Social group": social_groups(rng, households)}),
        "circle-facts": facts(rng, listed),
        "sown-areas": sown_areas(rng, listed),
        "crop-cuts": crop_cuts(rng, listed),
    }
    tables["households"]["Sold wheat"] = sales(rng, households)
    for name, table in tables.items():
        table.to_csv(DATA / f"invented-{name}.csv", index=False, lineterminator="\n")
    yields = listed.groupby("Circle", sort=False)["crop"].mean().to_numpy()
    write_picture("invented-crop-cutting.svg", outlines, yields, "#a8650f")
