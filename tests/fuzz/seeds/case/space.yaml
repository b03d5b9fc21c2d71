model: acoustics
domain:
  x: [0, 2]
  y: [0, 1]
  z: [0, 1]
  solids:
    room: {box: {x: [0.1, 1.9], z: [0, 0.9]}, fluid: inside}
    ball: {sphere: {center: [1, 0.5, 0.5], radius: 0.2}}
    rod: {cylinder: {from: [0, 0, 0], to: [1, 1, 0.5], radius: 0.1}}
grid: {spacing: 0.1}
initial: {p: z, u: 0, v: 0, w: 0}
boundary: {back: periodic, front: periodic, default: wall}
time: {end: 1}
