title: A detonation passes through a knot
model: reactive-euler
# The body is an STL file, which knot.py wrote. Burnt gas pushes in from the left and drives a
# detonation through its loops. The reaction is half as fast as in obstacles.yaml.
parameters:
  Ta: 25
  K: 115
  push: 6  # the speed of the burnt gas
  # The jump conditions give the speed of a plane front into rho = p = 1, and the state behind it.
  half: (gamma + 1)*push/4 + (gamma - 1)*q/(2*push)
  speed: half + sqrt(half^2 + gamma)
  rho_burnt: speed/(speed - push)
  p_burnt: 1 + speed*push
define:
  burnt: x < -3.1
domain:
  x: [-4.2, 3.8]
  y: [-4, 4]
  z: [-2.2, 2.2]
  solids:
    knot: {surface: knot.stl}
grid: {spacing: 1/10}
initial:
  rho: if(burnt, rho_burnt, 1)
  u: if(burnt, push, 0)
  v: 0
  w: 0
  p: if(burnt, p_burnt, 1)
  Y: if(burnt, 0, 1)
boundary:
  left: {rho: rho_burnt, u: push, v: 0, w: 0, p: p_burnt, Y: 0}
  knot: wall
  default: copy
time: {end: 0.6}
output: {every: 0.1, fields: [rho, p, T, Y]}
