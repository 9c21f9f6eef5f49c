"""The estimators: each turns a block of samples into replicates × domains."""

from sae_engine.estimators.registry import ESTIMATORS
from sae_engine.estimators.shared.estimator import NEEDS_TRUTH, Constant, Estimator
from sae_engine.estimators.spec import Spec, Value, parse_spec, spec_text
