"""The study file: reading it, checking it, and making designs from it."""
