"""Flat templates as files: DXF to cut, and PDF to print."""
