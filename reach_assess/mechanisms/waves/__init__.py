"""Waves on the outer slope: overtopping and revetments."""
