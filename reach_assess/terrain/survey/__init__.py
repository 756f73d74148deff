"""Measures every profile of some sections, and the weak places between them."""
