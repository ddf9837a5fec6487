"""Synthetic data, pursuit, graph, spectral step and metrics. Arrays in, arrays out; a point is a row."""
