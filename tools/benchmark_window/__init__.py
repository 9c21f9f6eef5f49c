"""Benchmarks of the window. Run `python -m tools.benchmark_window`."""
