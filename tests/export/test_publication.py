"""The copy for publication gives away no unit's value, and no withheld figure."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.helpers import TEAL, XY, cells_of, estimators, published


def numbers_in(path):
    cells = [value for sheet in cells_of(path).values() for value in sheet]
    worded = re.findall(r"\d[\d,]*\.\d+", " ".join(v for v in cells if isinstance(v, str)))
    return np.array(
        [
            *(v for v in cells if not isinstance(v, str)),
            *(float(w.replace(",", "")) for w in worded),
        ]
    )


def any_of(values, numbers):
    return np.isclose(np.asarray(values, float)[:, None], numbers, rtol=1e-9, atol=0).any()


@pytest.fixture
def people():
    rng = np.random.default_rng(3)
    domain, x = np.repeat(np.arange(9), [1, 8, 12, 40, 40, 40, 40, 40, 40]), rng.gamma(4, 50, 261)
    noise = rng.gamma(np.where(domain == 2, 0.3, 60), 1 / 60)
    return pd.DataFrame({"domain": domain, "x": x, "y": (x * noise + 1).round(3) + 0.0007})


@pytest.mark.parametrize(("spec", "limit"), [("auto", 9), ("direct-mean", 30)])
def test_estimates(sae, write, tmp_path, people, spec, limit):
    people["y"] = people.y.where(people.index % 6 == 0)
    people.loc[60, "y"] *= 30
    flags = (
        "estimate",
        write(people),
        *XY,
        *estimators(spec, "greg"),
        "--correct",
        "62=123.4567",
        "--publish-limit",
        3,
        "--caution-limit",
        limit,
    )
    found = published(sae.csv(*flags, "--for-publication", "--out", tmp_path / "public.xlsx"))
    sae(*flags, "--out", tmp_path / "working.xlsx")
    public, withheld = numbers_in(tmp_path / "public.xlsx"), found[found.flag == "withhold"]
    secrets = [*people.y.dropna(), 123.4567]
    assert any_of(secrets, numbers_in(tmp_path / "working.xlsx"))
    assert not any_of(secrets, public)
    assert not any_of(withheld[["estimate", "total", "upper"]].to_numpy().ravel(), public)
    assert len(withheld)
    assert not any_of(found.total, public)
    near = []
    for row in found[found.flag != "withhold"].query("n > 1").itertuples():
        near.append(abs(public - row.total).min() <= row.N * (row.upper - row.lower) / 16)
    assert sum(near) >= len(near) - 1 > 0  # One more may be withheld, to cover the single unit.
    assert not {"Checks", "All estimators"} & set(cells_of(tmp_path / "public.xlsx"))


def test_a_comparison(sae, write, tmp_path, people):
    flags = ("compare", write(people), *XY, "--replicates", 50, "--coverage")
    sae(*flags, "--for-publication", "--out", tmp_path / "public.xlsx")
    sae(*flags, "--out", tmp_path / "working.xlsx")
    assert any_of(people.y, numbers_in(tmp_path / "working.xlsx"))
    assert not any_of([*people.y, *people.x], numbers_in(tmp_path / "public.xlsx"))
    assert any_of([people.y[people.domain == 4].mean()], numbers_in(tmp_path / "public.xlsx"))


def test_a_grid_of_counts_is_left_out(sae, tmp_path):
    sae("example", "teal", "--for-publication", "--out", tmp_path / "public.xlsx")
    assert not any_of([pd.read_csv(TEAL).y.max()], numbers_in(tmp_path / "public.xlsx"))
