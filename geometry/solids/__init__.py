"""Point grids to solids: the only part of the geometry that loads the CAD kernel."""
