"""Applies reinforcement measures to the inputs of a profile."""
