# Koh and Stephens 1992, Tables 8.1 to 8.12. Each list is for 100, 75 and 50 % overstrain.
# `nominal` is the largest and the least nominal stress. Their linear rule takes Kt, and their
# Neuber's rule Kf. The modulus is not printed: each is the one from which the row follows.
# `causes` names the note for each value that cannot be met.
format: 1
tables:
  - table: "8.1"
    case: vessel, fillet
    nominal: &vessel [[987, 481], [915, 371], [717, 175]]
    surface_stress: 0
    linear:
      factor: [4.25, 3.94, 3.96]
      modulus: 200000
      stress_max: [1172, 1153, 1124]
      stress_mean: [130, 111, 82]
      swt: [1461, 1530, 1645]
      morrow: [1285, 1326, 1394]
      causes:
        stress_mean: [elastic, elastic, elastic]
        morrow: [elastic, elastic, elastic]
    neuber:
      factor: [4.12, 3.82, 3.84]
      modulus: 193000
      stress_max: [1293, 1264, 1218]
      stress_mean: [334, 307, 260]
      swt: [859, 916, 1018]
      morrow: [685, 710, 756]
  - table: "8.2"
    case: vessel, ellipse
    nominal: *vessel
    surface_stress: 0
    linear:
      factor: [2.30, 2.13, 2.11]
      modulus: 200000
      stress_max: [1093, 1069, 1024]
      stress_mean: [533, 509, 464]
      swt: [10415, 11093, 12534]
      morrow: [11955, 13125, 15669]
      causes:
        morrow: [null, null, rounded]
    neuber:
      factor: [2.30, 2.13, 2.11]
      modulus: 200000
      stress_max: [1175, 1142, 1082]
      stress_mean: [606, 576, 521]
      swt: [8480, 9195, 10718]
      morrow: [9055, 10138, 12525]
      causes:
        morrow: [null, null, rounded]
  - table: "8.3"
    case: vessel, peened
    nominal: *vessel
    surface_stress: -594
    linear:
      factor: [2.30, 2.13, 2.11]
      modulus: 200000
      stress_max: [1043, 998, 842]
      stress_mean: [483, 438, 282]
      swt: [11897, 13484, 21855]
      morrow: [14535, 17378, 32692]
      causes:
        stress_mean: [null, null, elastic]
    neuber:
      factor: [2.30, 2.13, 2.11]
      modulus: 200000
      stress_max: [1106, 1046, 869]
      stress_mean: [537, 480, 308]
      swt: [10071, 11800, 19980]
      morrow: [11772, 14708, 29401]
  - table: "8.6"
    case: specimen, fillet
    nominal: &specimen [[1418, 692], [1221, 495], [960, 234]]
    surface_stress: 0
    linear:
      factor: [2.96, 2.96, 2.96]
      modulus: 200000
      stress_max: [1172, 1153, 1124]
      stress_mean: [130, 111, 82]
      swt: [1461, 1530, 1645]
      morrow: [1285, 1327, 1394]
      causes:
        stress_mean: [elastic, elastic, elastic]
        morrow: [elastic, elastic, elastic]
    neuber:
      factor: [2.88, 2.88, 2.88]
      modulus: 193000
      stress_max: [1293, 1265, 1219]
      stress_mean: [333, 305, 259]
      swt: [859, 916, 1018]
      morrow: [930, 970, 1041]
      causes:
        morrow: [swapped, swapped, swapped]
  - table: "8.8"
    case: specimen, ellipse
    nominal: *specimen
    surface_stress: 0
    linear:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1095, 1072, 1028]
      stress_mean: [535, 512, 468]
      swt: [10361, 11005, 12396]
      morrow: [11863, 12972, 15423]
      causes:
        stress_mean: [elastic, elastic, elastic]
    neuber:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1178, 1146, 1090]
      stress_mean: [601, 569, 513]
      swt: [7646, 8268, 9533]
      morrow: [9227, 10412, 12921]
  - table: "8.7"
    case: specimen, fillet, -517
    nominal: *specimen
    surface_stress: -517
    linear:
      factor: [2.96, 2.96, 2.96]
      modulus: 200000
      stress_max: [1141, 1115, 1065]
      stress_mean: [99, 73, 23]
      swt: [1576, 1683, 1917]
      morrow: [1354, 1416, 1546]
      causes:
        stress_mean: [elastic, elastic, elastic]
        morrow: [elastic, elastic, elastic]
    neuber:
      factor: [2.88, 2.88, 2.88]
      modulus: 193000
      stress_max: [1244, 1205, 1132]
      stress_mean: [284, 245, 172]
      swt: [959, 1050, 1254]
      morrow: [1002, 1065, 1198]
      causes:
        stress_max: [null, null, scaled]
        stress_mean: [scaled, scaled, scaled]
        swt: [null, null, scaled]
        morrow: [swapped, swapped, swapped]
  - table: "8.9"
    case: specimen, ellipse, -517
    nominal: *specimen
    surface_stress: -517
    linear:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1054, 1017, 916]
      stress_mean: [494, 457, 356]
      swt: [11547, 12781, 17203]
      morrow: [13919, 16111, 24185]
      causes:
        stress_mean: [elastic, elastic, elastic]
    neuber:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1121, 1071, 943]
      stress_mean: [544, 494, 366]
      swt: [8803, 10021, 14386]
      morrow: [11454, 13919, 23223]
      causes:
        morrow: [null, null, rounded]
  - table: "8.10"
    case: specimen, peened
    nominal: *specimen
    surface_stress: -594
    linear:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1046, 1005, 872]
      stress_mean: [486, 445, 312]
      swt: [11800, 13219, 19786]
      morrow: [14364, 16899, 28926]
      causes:
        stress_mean: [elastic, elastic, null]
        swt: [null, null, rounded]
    neuber:
      factor: [1.62, 1.62, 1.62]
      modulus: 200000
      stress_max: [1111, 1055, 898]
      stress_mean: [534, 478, 321]
      swt: [9030, 10459, 16530]
      morrow: [11910, 14825, 27884]
      causes:
        morrow: [null, null, rounded]
notes:
  elastic: >-
    Under the linear rule they take the loop as elastic, with an amplitude of 193 GPa times the
    rounded strain. Ours is a Masing loop. The mean is a small difference of the two stresses.
  rounded: Their lives follow from strain amplitudes rounded to four decimals, and ours do not.
  scaled: >-
    Their row follows from a surface stress of -945 MPa, which is the stated -517 times the ratio
    of the two grooves' Kt.
  swapped: Their life follows from the linear rule's strain amplitude of 0.0054, not the 0.0059 of this row.
