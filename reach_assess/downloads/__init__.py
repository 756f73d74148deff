"""Fetches public Dutch data, and only when asked: trajectories and AHN."""
