"""The one place where headers are read for meaning. What is guessed becomes a setting."""

from sae_engine.guessing.area_keys import keys_of
from sae_engine.guessing.masthead import proposed_masthead
from sae_engine.guessing.question import Question, Reply
from sae_engine.guessing.settling import fitted_to
