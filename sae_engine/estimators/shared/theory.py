"""What theory says of an estimator."""

from dataclasses import dataclass, field

import numpy as np

from sae_engine.support import Floats


def _blank() -> Floats:
    return np.array(np.nan)


@dataclass(frozen=True, eq=False)
class Theory:
    """What theory says of one estimator in each domain; NaN where it does not apply."""

    bias: Floats = field(default_factory=_blank)
    mse: Floats = field(default_factory=_blank)
    lasting_bias: Floats = field(default_factory=_blank)
    """b0, the bias that no sample size removes."""
    assumed_mse: Floats = field(default_factory=_blank)
    """The MSE if the synthetic assumption held."""
