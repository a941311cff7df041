"""Shapes to files. An exporter computes no geometry."""
