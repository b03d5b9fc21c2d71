title: A detonation among obstacles
model: reactive-euler
# Burnt gas pushes in from the left and drives a detonation into the cold mixture. The front bends
# round each body, weakens in its shadow, and flares up where its two halves meet again.
parameters: {Ta: 25, K: 230}
define:
  burnt: x < 0.3
domain:
  x: [0, 6]
  y: [0, 3]
  solids:
    post: {circle: {center: [1.3, 1.65], radius: 0.38}}
    wedge: {polygon: [[2.2, 0.75], [3, 0.4], [3, 1.1]]}
    block: {polygon: [[2.75, 2.25], [3.15, 1.95], [3.45, 2.35], [3.05, 2.65]]}
    pin: {circle: {center: [4.1, 1.3], radius: 0.25}}
grid: {spacing: 1/60}
initial:
  rho: if(burnt, 3.6, 1)
  u: if(burnt, 6, 0)
  v: 0
  p: if(burnt, 51, 1)
  Y: if(burnt, 0, 1)
boundary:
  left: {rho: 3.6, u: 6, v: 0, p: 51, Y: 0}
  right: copy
  default: wall
time: {end: 0.66}
output: {every: 0.03, fields: [rho, p, T, Y]}
