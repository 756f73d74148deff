"""The failure probability of one mechanism on one profile."""
