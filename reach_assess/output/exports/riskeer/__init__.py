"""A result as input for Riskeer, so that a screening leads into the statutory calculation."""
