"""What every estimator is built from."""
