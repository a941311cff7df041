"""Guide vanes, inlet vanes and the parts between stages, as curves and point grids."""
