"""Writes a result as one styled GeoPackage."""
