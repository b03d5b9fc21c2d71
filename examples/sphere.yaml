title: Mach 3 flow past a sphere
# Rayleigh's formula gives a stagnation pressure of 12.061. By Billig's fit to experiments, the shock
# stands 0.205 radii ahead. Two mirrors leave a quarter of the front half to compute.
model: euler
domain:
  x: [-1.6, 0]
  y: [0, 2]
  z: [0, 2]
  solids:
    ball: {sphere: {center: [0, 0, 0], radius: 1}}
grid: {spacing: 1/15}
initial: &stream {rho: 1.4, u: 3, v: 0, w: 0, p: 1}
boundary: {left: *stream, bottom: symmetry, back: symmetry, ball: wall, default: copy}
time: {end: 2.5}
probes:
  quarter: {on: ball, fields: {p: p, drag: (p - 1)*n_x}}
