"""The physics of one design: what the solvers are asked, and what follows from their answers."""
