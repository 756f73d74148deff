"""Reads water levels, and the records, wind and model runs that they may come from."""
