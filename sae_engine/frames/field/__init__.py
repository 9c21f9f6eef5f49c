"""What came back from the field: the returns, their weights and clusters, and the sample."""
