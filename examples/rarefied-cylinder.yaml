title: Rarefied flow past a cylinder
model: bgk
# Without collisions, theory gives a drag of 4.666 at this speed ratio, u/sqrt(2 T) = 1, and the
# sides can be close, since no molecule comes back. With --set parameters.tau=0.1 they cannot.
parameters: {tau: 1e10, count: 16}
domain:
  x: [-1, 1]
  y: [-1, 1]
  solids:
    cylinder: {circle: {center: [0, 0], radius: 1/2}}
grid: {spacing: 1/20}
initial: {rho: 1, u: sqrt(2), v: 0, T: 1}
boundary:
  cylinder: diffuse
  default: {rho: 1, u: sqrt(2), v: 0, T: 1}
time: {end: 0.5}
probes:
  load: {on: cylinder}
