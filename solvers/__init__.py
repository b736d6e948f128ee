"""Physics, in mm and MPa: materials, the plain tube, keys, and stress on a notch."""
