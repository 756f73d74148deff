"""Joins what was measured, typed and assumed into the input of the mechanisms."""
