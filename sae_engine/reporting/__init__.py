"""A job's numbers made into a report."""

from sae_engine.reporting.bulletin.pages import bulletin_of, has_bulletin
from sae_engine.reporting.estimate.returns import answer_words, question
