"""Cores, core boxes and patterns as solids, with shrinkage."""
