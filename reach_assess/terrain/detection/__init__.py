"""Finds toes, crests, exits and the channel on a ground line."""
