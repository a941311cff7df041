"""Cores, core boxes and patterns as curves and point grids, before shrinkage."""
