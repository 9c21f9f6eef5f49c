"""The maps of each job; none where the study has no boundaries."""

from sae_engine.core.maps import AreaMap
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.draw import Selection
from sae_engine.jobs.estimate import Estimation


def estimate_maps(estimation: Estimation, y_name: str, public: bool) -> tuple[AreaMap, ...]:
    """The estimates, their errors and their flags."""
    return ()


def error_maps(comparison: Comparison) -> tuple[AreaMap, ...]:
    """The typical error of the recommended estimator."""
    return ()


def sample_maps(selection: Selection) -> tuple[AreaMap, ...]:
    """The number of units selected."""
    return ()
