# Sedov's blast: a point explosion in a cold gas. With this energy the shock reaches the radius 1 at
# t = 1, and the pressure at the centre is then 0.0487.
title: Sedov's blast in a sphere
model: euler
parameters: {energy: 0.851072, ambient: 1e-4}
define: {width: 3*dx}  # of the charge
domain: {geometry: spherical, x: [0, 1.2]}
grid: {points: 240}
initial:
  rho: 1
  u: 0
  E: ambient + energy*exp(-(x/width)^2)/(sqrt(pi)*width)^3
boundary: {right: wall}
time: {end: 1}
output: {fields: [rho, u, p]}
