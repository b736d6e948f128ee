format: 1
name: stored
vessel:
  bore_radius: 85
  outer_radius: 142
material: A723
load:
  pressure: 386
  torque: 56500
autofrettage:
  overstrain: 75
notch:
  depth: 10
  width: 25
  length: 549
  relief:
    shape: elliptic
    depth:
      min: 3
      max: 6
    width:
      min: 3
      max: 5
constraints:
  bearing_area:
    min: 2440
objectives:
- life_initiation
search:
  trials: 6
  seed: 1
  sampler: quasi
