title: A hill carried once round a circle
model: advection
# The model's velocity is a constant. Definitions of the same names replace it with a rotation.
define:
  a_x: -2*pi*y
  a_y: 2*pi*x
  distance2: (x - 0.6*cos(2*pi*t))^2 + (y - 0.6*sin(2*pi*t))^2  # squared, from the hill's top
domain: {x: [-1, 1], y: [-1, 1]}
grid: {spacing: 1/25}
exact: {u: exp(-distance2/0.3^2)}
initial: exact
# Along each side the flow enters over one half and leaves over the other. `exact` gives the state
# outside, and only what enters takes its value from there.
boundary: {default: exact}
time: {end: 1}
output: {every: 0.125}
