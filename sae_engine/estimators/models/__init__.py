"""The estimators that fit a model."""
