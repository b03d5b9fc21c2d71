title: A puff drifts past a post, and spreads
model: convection-diffusion
parameters: {a_x: 1, a_y: 0.3, nu: 0.02}
define:
  age: t + 0.5
  puff: exp(-((x - a_x*t)^2 + (y - a_y*t)^2)/(4*nu*age))/(2*age)
domain:
  x: [-0.5, 1.5]
  y: [-0.5, 0.7]
  solids:
    post: {circle: {center: [0.6, 0.1], radius: 0.2}}
grid: {spacing: 1/30}
exact: {u: puff}
initial: exact
boundary:  # each is given what the free puff would have there
  post: ['diff(u, n) = diff(puff, n)']
  default: [u = puff]
time: {end: 1}
output: {every: 0.25}
