"""The line of a dike: its CRS, its chainage and its sections."""
