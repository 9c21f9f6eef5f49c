"""The estimators: each turns a block of samples into replicates × domains."""

from sae_engine.estimators.base import NEEDS_TRUTH, Constant, Estimator
from sae_engine.estimators.registry import ESTIMATORS
from sae_engine.estimators.spec import Spec, parse_spec, spec_text

__all__ = ["ESTIMATORS", "NEEDS_TRUTH", "Constant", "Estimator", "Spec", "parse_spec", "spec_text"]
