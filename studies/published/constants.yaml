# Koh and Stephens 1992: what they fitted to Table 7.1, as coefficient and exponent.
format: 1
all_tests:
  cyclic: {table: Table 7.2, published: [1581, 0.071]}
  fatigue_strength: {table: Table 7.3, published: [2123, -0.110]}
  fatigue_ductility: {table: Table 7.3, published: [0.489, -0.783], plastic: true}
  swt: {table: Table 7.5, published: [105, -0.352]}
  lorenzo_laird: {table: eq. 7.23, published: [1061, -0.898], plastic: true}
# Strain ratio, then total strain (Table 7.4) and SWT (Table 7.5).
by_ratio:
  - [-2, [0.035, -0.206], [89, -0.335]]
  - [-1, [0.065, -0.281], [117, -0.369]]
  - [0, [0.072, -0.317], [105, -0.357]]
  - [0.5, [0.104, -0.355], [85, -0.321]]
  - [0.75, [0.073, -0.324], [59, -0.286]]
