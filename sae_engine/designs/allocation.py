"""How many units to take, and how to share them among strata."""

import re

import numpy as np

from sae_engine.core.population import Partition, Population
from sae_engine.core.study import DesignChoice
from sae_engine.support import Floats, InputError, Ints, finite, listing, name_key, tr


def sample_size(text: str, units: int) -> int:
    """The count that `57` or `20%` stands for."""
    typed = "".join(text.split())
    if re.fullmatch(r"(\d+[.,]?\d*|[.,]\d+)%", typed):
        size = int(float(typed[:-1].replace(",", ".")) * units / 100 + 0.5)
    elif re.fullmatch(r"\d{1,15}|\d{1,3}(,\d{2,3})*,\d{3}", typed):
        size = int(typed.replace(",", ""))
    else:
        raise InputError(
            "bad-size",
            tr(
                "“{text}” is not a sample size. Type a count, such as 57, or a share, such as 20%.",
                text=text,
            ),
            "sizes",
        )
    if not 1 <= size <= units:
        raise InputError(
            "size-too-large" if size else "size-too-small",
            tr(
                "A sample of {size} cannot be drawn from {units:,} units. Choose a size from 1 to "
                "{units:,}.",
                size=typed,
                units=units,
            ),
            "sizes",
        )
    return size


def allocate(choice: DesignChoice, population: Population, strata: Partition, size: int) -> Ints:
    """The sample size of each stratum: from 1 to N_h each, adding up to `size` unless typed."""
    if is_typed(choice, strata):
        return _typed(choice, strata)
    if size < len(strata):
        raise InputError(
            "size-below-strata",
            tr(
                "A sample of {size:,} cannot reach all {strata:,} strata. Take at least "
                "{strata:,} units, or choose fewer strata.",
                size=size,
                strata=len(strata),
            ),
            "sizes",
        )
    shares = strata.sizes.astype(float)
    if choice.allocation == "equal":
        shares = np.ones(len(strata))
    elif choice.allocation == "neyman" and len(strata) > 1:
        if (x := population.leading_x) is None:
            raise InputError(
                "neyman-needs-x",
                tr(
                    "Neyman allocation follows the spread of the auxiliary. Choose an auxiliary, "
                    "or another allocation."
                ),
                "allocation",
            )
        shares = shares * finite(np.sqrt(strata.covariance(x, x)), 0.0)
    return largest_remainder(shares, strata.sizes, size)


def is_typed(choice: DesignChoice, strata: Partition) -> bool:
    """Whether the user's own figures fix the sample size."""
    return choice.allocation == "typed" and len(strata) > 1


def largest_remainder(shares: Floats, limits: Ints, size: int) -> Ints:
    """Whole numbers in proportion to `shares`, as far as the bounds 1 and `limits` allow."""
    if not shares.any():
        shares = limits.astype(float)
    # Strata with no share are filled, in proportion to their size, once the others are full.
    shares = np.maximum(shares / shares.max(), 1e-30 * limits)
    low, high = 0.5, 1e31
    for _ in range(70):
        scale = np.sqrt(low * high)
        enough = np.minimum(np.maximum(scale * shares, 1), limits).sum() >= size
        low, high = (low, scale) if enough else (scale, high)
    quotas = np.clip(high * shares, 1, limits).round(8)
    takes = quotas.astype(np.intp)
    takes[np.argsort((takes - quotas).round(7), kind="stable")[: size - takes.sum()]] += 1
    return takes


def _typed(choice: DesignChoice, strata: Partition) -> Ints:
    typed = {name_key(name): take for name, take in choice.typed}
    takes = np.array([typed.get(name_key(name), 0) for name in strata.names])
    wrong = np.flatnonzero((takes < 1) | (takes > strata.sizes))
    if len(wrong):
        places = [
            tr("{stratum} (1 to {units:,})", stratum=strata.names[h], units=strata.sizes[h])
            for h in wrong
        ]
        raise InputError(
            "bad-allocation",
            tr(
                "The sample size is missing or out of range for {strata}. Type one for each "
                "stratum.",
                strata=listing(places),
            ),
            "typed",
        )
    return takes
