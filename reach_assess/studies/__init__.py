"""Studies that look closer at a few sections than a run does."""
