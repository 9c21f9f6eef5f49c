"""The three jobs, up to their numbers: compare, draw and estimate."""

from sae_engine.jobs.events import Unlike
from sae_engine.jobs.planning import default_estimators
from sae_engine.jobs.queries import Query
