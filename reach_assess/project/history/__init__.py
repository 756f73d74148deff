"""Reads what the dike has shown: survived floods, and observed boils."""
