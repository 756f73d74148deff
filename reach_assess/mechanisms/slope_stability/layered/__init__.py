"""Any cross-section, with layers and water lines of any shape, on a given or a searched plane."""
