"""A job's numbers made into a report."""

from sae_engine.reporting.estimate.returns import answer_words, question

__all__ = [
    "answer_words",
    "question",
]
