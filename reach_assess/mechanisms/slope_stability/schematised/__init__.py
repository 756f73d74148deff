"""A measured dike on level layers, with water by rule: quick enough to sample.

`cross_section.py` gives the same section in the general form, and a test holds the two together.
"""
