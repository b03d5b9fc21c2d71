title: A fan catches up with a shock
model: burgers
# A block of height 1 on 0 < x < 1. Its back opens into the fan u = x/t, and its front is a shock.
# From t = 2 on the fan eats into the shock, which slows down so that the area stays 1.
define:
  shock: if(t < 2, 1 + t/2, sqrt(2*t))
domain: {x: [-0.5, 3.5]}
grid: {spacing: 1/50}
exact:
  u: if(x < 0 or x > shock, 0, if(x < t, x/t, 1))
initial: exact
boundary: {default: outflow}
time: {end: 4}
output: {every: 0.5}
