"""Cracks: their stress intensity, in MPa√m, and their growth. Depths are in mm."""
