"""Duty to numbers, in SI units and radians, without numpy or the CAD kernel."""
