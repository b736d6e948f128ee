# Printed values on cracks and on residual stress.
format: 1

# Pu and Hussain 1981 (ARLCB-TR-81027), Table I: bore cracks at a wall ratio of 2, by their count.
# Each is K / (load sqrt(pi c)) at these depths, as shares of the wall. The loads are tension on the
# outside, pressure in the bore alone, and the yield strength at full overstrain by von Mises.
depths: [0.05, 0.1, 0.2, 0.3]
table:
  1:
    tension: [2.874, 2.825, 2.828, 2.890]
    pressure: [1.703, 1.711, 1.667, 1.646]
    overstrain: [-0.967, -0.896, -0.758, -0.650]
  2:
    tension: [2.891, 2.874, 3.014, 3.279]
    pressure: [1.762, 1.745, 1.766, 1.872]
    overstrain: [-0.980, -0.919, -0.813, -0.745]
  3:
    tension: [2.878, 2.860, 2.882, 3.034]
    pressure: [1.762, 1.731, 1.689, 1.728]
    overstrain: [-0.980, -0.907, -0.776, -0.683]
  4:
    tension: [2.866, 2.826, 2.782, 2.833]
    pressure: [1.764, 1.710, 1.629, 1.611]
    overstrain: [-0.981, -0.895, -0.745, -0.628]
  6:
    tension: [2.843, 2.753, 2.578, 2.504]
    pressure: [1.753, 1.665, 1.507, 1.418]
    overstrain: [-0.975, -0.871, -0.684, -0.539]
  10:
    tension: [2.792, 2.590, 2.217, 2.056]
    pressure: [1.721, 1.566, 1.291, 1.155]
    overstrain: [-0.957, -0.817, -0.575, -0.417]
  20:
    tension: [2.548, 2.062, 1.635, 1.538]
    pressure: [1.570, 1.243, 0.944, 0.854]
    overstrain: [-0.871, -0.641, -0.401, -0.284]
  30:
    tension: [2.224, 1.687, 1.363, 1.282]
    pressure: [1.367, 1.014, 0.782, 0.709]
    overstrain: [-0.756, -0.515, -0.322, -0.228]
  40:
    tension: [1.959, 1.465, 1.169, 1.124]
    pressure: [1.195, 0.879, 0.670, 0.621]
    overstrain: [-0.659, -0.442, -0.277, -0.197]
# Entries of the overstrain rows, as [count, depth], that we do not meet within 3 %.
not_met: [[4, 0.2], [4, 0.3], [6, 0.2], [6, 0.3], [10, 0.2], [10, 0.3], [20, 0.2], [20, 0.3], [40, 0.3]]

# Their worked examples of partial overstrain: by their own method, and by their finite elements.
partial:
  - {count: 8, depth: 0.15, overstrain: 75, method: -0.67}
  - {count: 2, depth: 0.3, overstrain: 25, method: -0.143, elements: -0.143}
  - {count: 2, depth: 0.3, overstrain: 20, method: -0.088, elements: -0.093}
  - {count: 10, depth: 0.3, overstrain: 30, method: -0.080, elements: -0.079}
  - {count: 10, depth: 0.3, overstrain: 25, method: -0.0477, elements: -0.044}

# Parker 1981 (AMMRC TR 81-37), examples I and II: half overstrain, at a third of the yield strength.
parker: {outer: 1.659, inner: 1.2067}

# Koh and Stephens 1992, Tables 3.1 and 3.2: hoop stress relieved by sawing a ring, as [radius,
# stress], and the angles by which seven rings opened. They doubt the reading of 934.
ring:
  relieved:
    [[85, 806], [85, 934], [99, 321], [104, 147], [113.5, -70], [115, -85], [123, -240],
     [128, -331], [142, -538], [142, -602], [142, -612]]
  angles: [4.98, 4.97, 4.68, 5.05, 4.84, 5.04, 5.25]

# Busuttil and Kapp 1986 (ARCCB-TR-86009), Tables II and III. Each case changes their present design.
# Not on record, and assumed here: a keyway 25 mm wide; four sectors of 45 degrees; and, for the
# proposed pair, the old root radius and the least depth that keeps the bearing area.
cylinders:
  - {case: "one notch, 100 %, 241 MPa", set: {load.pressure: 241}, kt: 3.8, predicted: 14900, tested: [14300, 34400]}
  - {case: "one notch, 100 %, 386 MPa", set: {load.pressure: 386}, kt: 3.8, predicted: 4151, tested: [2752, 4547],
     parts: {initiation: 3767, growth: 384, depth: 6.6}}
  - {case: "one notch, 75 %, 241 MPa", set: {load.pressure: 241, autofrettage.overstrain: 75}, kt: 3.8, predicted: 16200, tested: [32000]}
  - {case: "one notch, 62 %, 241 MPa", set: {load.pressure: 241, autofrettage.overstrain: 62}, kt: 3.8, predicted: 17100, tested: [39500]}
  - case: sectors, 100 %, 372 MPa
    set: {load.pressure: 372, vessel.bore_radius: 82.5, vessel.outer_radius: 151, notch.count: 4, notch.floor: arc,
          notch.width: 112, notch.depth: 5, notch.relief.radius: 0.8}
    predicted: 8500
    tested: [18000, 24800]
  - case: two notches, 60 %, 386 MPa
    set: {autofrettage.overstrain: 60, notch.count: 2, notch.depth: 6.05}
    kt: 2.8
    predicted: 12378
    tested: [10813]
    parts: {initiation: 9828, growth: 2550, depth: 14.1}
    failed_at: bore
