"""Reads where the dike is: its line, its sections, its ground and the user's points."""
