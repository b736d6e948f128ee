# Values printed in Koh 2000, for ten holes of 6.65 mm under 200 MPa. Stresses are in MPa.
format: 1

# Table 1: hoop stress on the hole near the bore, at mid-wall and at the outside, by overstrain.
pressure: [1535.3, 1239.6, 945.4]
kt: 3.06
residual: {50: [-779.0, 358.2, 284.8], 100: [-908.4, 422.2, 1122.6]}
together: {50: 1594.6, 100: 2187.8}

# Table 4: peak strain, strain amplitude, peak stress and stress amplitude, by overstrain.
neuber:
  0: [0.01045, 0.00381, 1096.5, 752.1]
  50: [0.01117, 0.00286, 1107.9, 572.8]
  100: [0.01952, 0.00224, 1191.9, 447.8]
elements:
  0: [0.00991, 0.00382, 1080.6, 764.3]
  50: [0.00956, 0.00321, 1026.4, 642.3]
  100: [0.01594, 0.00283, 1152.3, 565.6]

# Sections 3.2 and 3.3 give only the least and the greatest life, over all overstrains and over
# Morrow's, Smith, Watson and Topper's, and the energy model; and the gain at 50 % by the first two.
lives: {neuber: [2208, 13624], elements: [2290, 4899]}
gain: 1.45

notes:
  elements, 0, strain amplitude: >-
    His strain is less than his own stress over E, so it is elastic at 200 GPa. Ours has 0.00013 of
    plastic strain, on a stress 5 % higher, in a peak 1 mm from the bore.
