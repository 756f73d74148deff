"""Reads the fetches and waves in front of the dike."""
