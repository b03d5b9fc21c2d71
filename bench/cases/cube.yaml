title: Sound and eddies in a periodic cube, which would fit between walls too
model: euler
domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
grid: {points: 128}
define:
  k: 2*pi
  wave: cos(k*x)*cos(k*y)*cos(k*z)
initial:
  rho: 1 + 0.2*wave
  u: 0.1*sin(k*x)*cos(k*y)*cos(k*z)
  v: -0.1*cos(k*x)*sin(k*y)*cos(k*z)
  w: 0
  p: 1 + 0.1*wave
boundary: {default: periodic}
time: {end: 1, max_steps: 4}
scheme: {integrator: ssprk3}  # the default beside walls, so that all rows take the same stages
