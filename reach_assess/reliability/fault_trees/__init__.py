"""Fault trees: their structure, their probability and the importance of their events."""
