title: A detonation among obstacles
model: reactive-euler
# Burnt gas pushes in from the left and drives a detonation into the cold mixture. The front bends
# round each body, weakens in its shadow, and flares up where its two halves meet again.
parameters:
  Ta: 25
  K: 230
  push: 6  # the speed of the burnt gas; above 3.02 the detonation is overdriven
  # The jump conditions give the speed of a plane front into rho = p = 1, and the state behind it.
  half: (gamma + 1)*push/4 + (gamma - 1)*q/(2*push)
  speed: half + sqrt(half^2 + gamma)
  rho_burnt: speed/(speed - push)
  p_burnt: 1 + speed*push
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
  rho: if(burnt, rho_burnt, 1)
  u: if(burnt, push, 0)
  v: 0
  p: if(burnt, p_burnt, 1)
  Y: if(burnt, 0, 1)
boundary:
  left: {rho: rho_burnt, u: push, v: 0, p: p_burnt, Y: 0}
  right: copy
  default: wall
time: {end: 0.66}
output: {every: 0.03, fields: [rho, p, T, Y]}
