"""The sampling designs, and the blocks of samples that they hand to the estimators."""

from sae_engine.designs.registry import DESIGNS, settings_read
