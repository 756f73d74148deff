"""Slope stability by Bishop and Uplift-Van, drained and undrained."""
