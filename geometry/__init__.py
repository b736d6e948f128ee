"""Shapes as exact curves, with their meshes and CAD files. Lengths are in mm."""
