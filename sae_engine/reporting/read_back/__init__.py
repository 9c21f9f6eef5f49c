"""What the data were taken to mean, in sentences, with the numbers that would expose a mistake."""

from sae_engine.reporting.read_back.sentences import read_back
