"""Crack initiation at a notch, by the local strain approach. Stress is in MPa."""
