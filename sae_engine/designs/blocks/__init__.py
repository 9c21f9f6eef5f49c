"""A block of samples, and the sums and covariances that it offers."""
