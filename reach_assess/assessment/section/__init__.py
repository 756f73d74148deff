"""From profiles to the verdicts of a section, and what it would take to pass."""
