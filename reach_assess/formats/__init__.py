"""Reads text, tables, vectors and rasters as people save them. Nothing here knows a project."""
