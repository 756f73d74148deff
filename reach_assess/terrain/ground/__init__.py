"""Ground levels, from rasters and surface lines."""
