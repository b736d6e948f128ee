"""Warnings for what can be computed but strains a model."""
