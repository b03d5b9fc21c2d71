title: A cylinder sheds vortices at Reynolds number 100
model: navier-stokes
parameters:
  mu: 1/100
  mach: 0.2
domain:
  x: [-10, 20]
  y: [-10, 10]
  solids:
    cylinder: {circle: {center: [0, 0], radius: 0.5}}
grid: {spacing: 1/12}
# The gust starts the shedding, which round-off alone would take long to do.
initial: {rho: 1, u: 1, v: 0.5*exp(-(x - 1.5)^2 - y^2), c: 1/mach}
boundary:
  cylinder: no-slip
  right: outflow
  default: {rho: 1, u: 1, v: 0, c: 1/mach}
probes:
  # The lift's frequency is the Strouhal number, 0.164 in a free stream.
  load: {on: cylinder}
time: {end: 100}
output: {every: 20, fields: [u, v, p, vorticity]}
