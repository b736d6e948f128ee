"""Steels that a study can name, with their constants in MPa."""

MATERIALS: dict[str, dict[str, float]] = {
    # Koh and Stephens 1992, section 3.4.1. Their Table 3.5 follows from a Poisson's ratio of 0.3.
    "A723": {"elastic_modulus": 200_000.0, "poisson_ratio": 0.3, "yield_strength": 1170.0},
}
