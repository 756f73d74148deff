"""Reads the parameters, and where along the dike each value holds."""
