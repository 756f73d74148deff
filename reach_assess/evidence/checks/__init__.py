"""Finds the doubts about one profile. Each module holds one family of them."""
