"""The rows of the result's layers, from assessed sections."""
