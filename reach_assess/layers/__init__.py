"""The declared shape of a result: its layers and their columns."""
