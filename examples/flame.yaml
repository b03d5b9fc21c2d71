title: A flame burns into cold gas
model: reactive-navier-stokes
parameters: {gamma: 1.4, mu: 2e-3, q: 14, Ta: 20, K: 2000}
# At constant pressure the gas burns to T = 1 + q (gamma - 1)/gamma = 5. At a Lewis number of 1, the
# sum of its heat and its fuel is the same all through the flame.
define:
  fuel: (1 + tanh((x - 0.3)/0.02))/2
  balance: T + 4*Y
domain: {x: [0, 1]}
grid: {spacing: 1/200}
exact: {balance: 5}
initial: {p: 1, u: 0, T: 5 - 4*fuel, Y: fuel}
boundary: {left: outflow, right: no-slip}
time: {end: 4}
output: {every: 1}
