title: The boundary layer on a flat plate
model: navier-stokes
parameters:
  mu: 1/2000  # the Reynolds number is 2000 x
  mach: 0.3
  ambient: 1/(gamma*mach^2)
domain: {x: [-0.4, 1.4], y: [0, 0.6]}
grid: {spacing: [1/25, 1/200]}
initial: &stream {rho: 1, u: 1, v: 0, p: ambient}
boundary:
  left: *stream
  bottom: [{where: x < 0, use: symmetry}, {use: no-slip}]
  # Open ends that hold the pressure. `outflow` would let it drift, and speed the stream up.
  top: ['p - stress_yy = ambient', 'diff(u, n) = 0', 'diff(T, n) = 0']
  right: ['p - stress_xx = ambient', 'diff(v, n) = 0', 'diff(T, n) = 0']
time: {end: 4}
output:
  # At the plate, Blasius found 0.664 for the skin friction times the root of the Reynolds number.
  fields: {u: u, v: v, p: p, friction: '2*stress_xy*sqrt(max(x, 0)/mu)'}
