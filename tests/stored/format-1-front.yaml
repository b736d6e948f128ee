name: stored front
vessel: {bore_radius: 85, outer_radius: 142}
material: a723
load: {pressure: 386, torque: 56500}
autofrettage: {overstrain: {min: 40, max: 70}}
notch:
  depth: 10
  width: 25
  length: 549
  floor: {choices: [Flat]}
  relief: {shape: elliptic, depth: 6, width: {min: 3, max: 5}}
cracks: {bore: {depth: 0.1}}
tolerances: {notch.relief.width: 0.1}
constraints:
  bearing_area: {min: 2600}
objectives: [life, bearing_area]
search: {trials: 4, seed: 1}
baseline: {notch.relief: {shape: fillet, radius: 1.5}}
