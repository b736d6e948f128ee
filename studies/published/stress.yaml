# Values printed in Koh and Stephens 1992 (ARCCB-CR-92001). A row takes what it lacks from its
# table. A tolerance is in percent; a row with a note is shown but not judged.
# Their stresses come from meshes of about 0.15 mm, which leaves errors of a percent or so.
format: 1
tables:
  - table: Table 3.2
    study: koh-fillet
    tolerance: 0.2   # three printed digits
    rows:
      - {case: Tresca, published: {saw_cut_angle: 4.21}}
      - {case: von Mises, set: {autofrettage.criterion: mises}, published: {saw_cut_angle: 4.86}}

  - table: Tables 3.3 and 3.4
    study: koh-fillet
    tolerance: 1.5
    rows:
      - {case: pressure, published: {peak_stress_pressure: 2147, floor_stress_pressure: 938}}
      - {case: 100 %, published: {peak_stress_residual: 2044, floor_stress_residual: 825}}
      - case: 75 %
        set: {autofrettage.overstrain: 75}
        published: {peak_stress_residual: 1462, floor_stress_residual: 633}
      - case: 50 %
        set: {autofrettage.overstrain: 50}
        published: {peak_stress_residual: 692, floor_stress_residual: 299}
        note: &half >-
          While yielding stops below the notch, the residual stress there is a fixed multiple of
          the pressure's. The printed values at 50 % are 3 to 4 % above that multiple of their own
          pressure row; those for the ellipse, in Table 4.8, obey it.

  - table: Table 4.1
    study: koh-fillet
    tolerance: 1.5
    rows:
      - {case: 100 %, published: {kt: 4.25, nominal_stress: 987}}
      - {case: 75 %, set: {autofrettage.overstrain: 75}, published: {kt: 3.94, nominal_stress: 915}}
      - {case: 50 %, set: {autofrettage.overstrain: 50}, published: {kt: 3.96, nominal_stress: 717}}

  - table: Table 4.2
    tolerance: 3   # the spline's end conditions are not on record
    rows:
      - case: a, 5.21 x 5
        study: koh-spline-1a
        set: {notch.relief.depths: [5.21], notch.relief.width: 5}
        published: {kt: 2.43}
        note: &ends >-
          Their spline's end conditions are not on record. Ours comes within 3 % at the best
          designs of width 5 mm, but not at every other.
      - {case: "b, 5.61 x 5", study: koh-spline-1b, set: {notch.relief.depths: [5.61]}, published: {kt: 2.41}}
      - case: c, 4.84 x 4
        study: koh-spline-1c
        set: {notch.relief.depths: [4.84]}
        published: {kt: 2.65}
        note: *ends
      - {case: "d, 3.61 x 3", study: koh-spline-1d, set: {notch.relief.depths: [3.61]}, published: {kt: 3.04}, note: *ends}

  - table: Table 4.3
    tolerance: 3
    rows:
      - {case: "a, 6, 4.54 x 5", study: koh-spline-2a, set: {notch.relief.depths: [6, 4.54]}, published: {kt: 2.33}}
      - {case: "b, 5.15, 5.97 x 4", study: koh-spline-2b, set: {notch.relief.depths: [5.15, 5.97]}, published: {kt: 2.36}, note: *ends}
      - {case: "c, 3.23, 4.2 x 3", study: koh-spline-2c, set: {notch.relief.depths: [3.23, 4.2]}, published: {kt: 2.73}, note: *ends}

  - table: Table 4.4
    study: koh-circular
    tolerance: 1.5
    rows:
      - case: depth 2.5
        set: {notch.relief.depth: 2.5}
        published: {kt: 3.73}
        note: >-
          Both of our solvers give 3.51, in line with the other three depths. The printed value is
          close to the 3.71 that Table 4.2 gives for a spline of the same depth and width.
      - {case: depth 4, set: {notch.relief.depth: 4}, published: {kt: 3.42}}
      - {case: depth 5, set: {notch.relief.depth: 5}, published: {kt: 3.38}}
      - {case: depth 6, set: {notch.relief.depth: 6}, published: {kt: 3.30}}

  - table: Table 4.5
    study: koh-elliptic
    tolerance: 1.5
    set: {notch.relief.depth: 6}
    rows:
      - {case: "100 %, 3 x 3", set: {notch.relief.depth: 3, notch.relief.width: 3}, published: {kt: 2.98}}
      - {case: "100 %, 6 x 4.13", set: {notch.relief.width: 4.13}, published: {kt: 2.29}}
      - case: 75 %, 3 x 3
        study: koh-elliptic-75
        set: {notch.relief.depth: 3, notch.relief.width: 3}
        published: {kt: 2.76}
      - {case: "75 %, 6 x 4.15", study: koh-elliptic-75, set: {notch.relief.width: 4.15}, published: {kt: 2.13}}
      - case: 50 %, 3 x 3
        study: koh-elliptic-50
        set: {notch.relief.depth: 3, notch.relief.width: 3}
        published: {kt: 3.01}
        note: &misprint >-
          Kt cannot change between 75 and 50 %, since yielding stays below the notch. Their own
          Table 4.8 gives 2.11 at 50 %.
      - {case: "50 %, 6 x 4.14", study: koh-elliptic-50, set: {notch.relief.width: 4.14}, published: {kt: 2.32}, note: *misprint}

  - table: Table 4.6
    note: >-
      Their supports and load point are not on record. With an even pressure on the flat wall and
      the bore held, an undercut is weaker in torque than the fillet, not stronger.
    rows:
      - {case: fillet, study: koh-fillet, published: {torque_stress: 456}}
      - {case: type I, study: koh-spline-1b, set: {notch.relief.depths: [5.61]}, published: {torque_stress: 336}}
      - {case: type II, study: koh-spline-2a, set: {notch.relief.depths: [6, 4.54]}, published: {torque_stress: 402}}
      - {case: type III, study: koh-circular, set: {notch.relief.depth: 6}, published: {torque_stress: 363}}
      - case: type IV
        study: koh-elliptic
        set: {notch.relief.depth: 6, notch.relief.width: 4.13}
        published: {torque_stress: 328}

  # Each Kt is the sum of the printed peaks over the sum of the nominal stresses (eq. 4.6).
  - table: Tables 4.7 and 4.8
    study: koh-elliptic
    tolerance: 1.5
    set: {notch.relief.depth: 6, notch.relief.width: 4.3}
    rows:
      - {case: pressure, published: {peak_stress_pressure: 1157, floor_stress_pressure: 902}}
      - {case: 100 %, published: {kt: 2.30, peak_stress_residual: 1116, floor_stress_residual: 793}}
      - case: 75 %
        study: koh-elliptic-75
        published: {kt: 2.13, peak_stress_residual: 788, floor_stress_residual: 613}
      - case: 50 %
        study: koh-elliptic-50
        published: {kt: 2.11, peak_stress_residual: 359, floor_stress_residual: 280}
