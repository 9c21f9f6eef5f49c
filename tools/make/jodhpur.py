"""Write data/jodhpur-simulated.csv: invented villages that add up to the published circle totals.

Each circle's count of villages and its two totals are from table 6.2.1 of Pandey and Tikkiwal
(2010). The spread within circles is our own choice, since the village data were never published.
"""

import csv
from pathlib import Path

import numpy as np

CIRCLES = {
    "Jodhpur": (29, 7799.5899, 5696.5),
    "Keru": (44, 21209.588, 15699.6656),
    "Dhundhada": (32, 19019.0288, 16476.4863),
    "Bisalpur": (30, 15153.9248, 14269.0),
    "Luni": (33, 19570.1323, 16821.4508),
    "Dhava": (40, 25940.0979, 25075.5),
    "Jajawal Kalan": (44, 18007.412, 15875.0),
}


def main() -> None:
    """Gamma-distributed areas, times a lognormal change from one season to the next."""
    rng = np.random.default_rng(1993)
    target = Path(__file__).parents[2] / "data" / "jodhpur-simulated.csv"
    with target.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["Village", "Circle", "Bajra 1992-93", "Bajra 1993-94"])
        for circle, (villages, *totals) in CIRCLES.items():
            before = rng.gamma(2.5, size=villages)
            areas = np.array([before, before * rng.lognormal(0, 0.22, villages)])
            areas = (areas * (totals / areas.sum(axis=1))[:, None]).round(4)
            areas[:, -1] += totals - areas.sum(axis=1)
            for number, pair in enumerate(areas.T, 1):
                writer.writerow(
                    [f"Simulated {circle} {number}", circle, *(f"{a:.4f}" for a in pair)]
                )
