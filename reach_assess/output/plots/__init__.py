"""Maps, charts and drawings."""
