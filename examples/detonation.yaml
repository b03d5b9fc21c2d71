# A piston drives a detonation at 1.8 times the squared Chapman-Jouguet speed, where it is stable.
# It starts as a jump, grows its reaction zone and settles: speed 9.1359, peak pressure 75.79.
title: A stable overdriven detonation
model: reactive-euler
parameters:
  K: 145.689  # makes the half-reaction length 1
  overdrive: 1.8
  frame: 7    # the grid follows the front at this speed
define:
  heat: (gamma^2 - 1)*q/2
  D: sqrt(overdrive)*(sqrt(gamma + heat) + sqrt(heat))
  # The burnt gas, from the jump conditions.
  b: gamma*(1 + D^2)
  volume: (b - sqrt(b^2 - (gamma + 1)*D^2*((gamma - 1)*(D^2 + 2*q) + 2*gamma)))/((gamma + 1)*D^2)
  burnt: x < 10
domain: {x: [0, 150]}
grid: {spacing: 1/10}
initial: &jump
  rho: if(burnt, 1/volume, 1)
  u: if(burnt, D*(1 - volume), 0) - frame
  p: if(burnt, 1 + D^2*(1 - volume), 1)
  Y: if(burnt, 0, 1)
boundary: {default: *jump}
time: {end: 60}
output: {times: [50, 51, 52, 53, 54, 55, 56, 57, 58, 59], fields: [p, rho, Y]}
