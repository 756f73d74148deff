"""The importance sampler that a run uses by default."""
