"""Tables and folders of files for use outside QGIS."""
