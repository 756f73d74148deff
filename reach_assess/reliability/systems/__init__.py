"""From one cross-section and one moment to systems, lengths and periods."""
