"""Finite elements for a cut tube, elastic or yielding, in one, two or three dimensions.

The unknown is what the cut adds to the plain tube's own state, which is known. So the mesh need be
fine only near the cut, and every load is a traction on it. Stress and strain are vectors of six, in
Mandel's form.
"""
