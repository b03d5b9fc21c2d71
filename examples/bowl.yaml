title: Water rocks in a round bowl, and wets and dries its sides
model: shallow-water
parameters:
  depth: 0.1  # at the centre, at rest, when the shore has radius 1
  reach: 0.5  # of the water's centre from the bowl's
  omega: sqrt(2*g*depth)
# Thacker's solution: the surface stays a plane, and the water circles as one body.
define:
  bed: depth*(x^2 + y^2 - 1)
  true_h: max(0, depth*(1 - (x - reach*cos(omega*t))^2 - (y - reach*sin(omega*t))^2))
domain: {x: [-2, 2], y: [-2, 2]}
grid: {points: 100}
exact:
  h: true_h
  hu: -true_h*reach*omega*sin(omega*t)
  hv: true_h*reach*omega*cos(omega*t)
initial: exact
boundary: {default: wall}
time: {end: 2*pi/omega}
output: {every: pi/(4*omega)}
