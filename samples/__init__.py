"""Specs to start from, packaged for `evolvent init`."""
