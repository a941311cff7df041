"""The impeller as curves and point grids."""
