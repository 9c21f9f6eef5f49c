"""The one list of estimators."""

from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.estimators.composite import COMPOSITE
from sae_engine.estimators.forms.form_estimator import FORM_ESTIMATORS
from sae_engine.estimators.horvitz_thompson import HORVITZ_THOMPSON
from sae_engine.estimators.models.eblup_area import EBLUP_AREA
from sae_engine.estimators.models.eblup_logit import EBLUP_LOGIT
from sae_engine.estimators.models.eblup_ratio import EBLUP_RATIO
from sae_engine.estimators.models.eblup_spatial import EBLUP_SPATIAL
from sae_engine.estimators.models.eblup_unit import EBLUP_UNIT
from sae_engine.estimators.models.ebp import EBP
from sae_engine.estimators.models.over_time.eblup_time import EBLUP_TIME
from sae_engine.estimators.models.regression import GREG, SYNTHETIC_REGRESSION
from sae_engine.estimators.shared.estimator import Estimator

_ALL: list[Estimator] = [
    *FORM_ESTIMATORS.values(),
    HORVITZ_THOMPSON,
    SYNTHETIC_REGRESSION,
    AUTOMATIC,
    COMPOSITE,
    GREG,
    EBLUP_RATIO,
    EBLUP_UNIT,
    EBLUP_AREA,
    EBLUP_SPATIAL,
    EBLUP_TIME,
    EBLUP_LOGIT,
    EBP,
]

ESTIMATORS = {
    estimator.id: estimator
    for family in ("direct", "synthetic", "combined")
    for estimator in _ALL
    if estimator.family == family
}
