"""The casing as curves and point grids."""
