# Taylor and Maccoll's flow: a conical shock at 26.74 degrees, and the pressure 1.374 on the cone.
title: Mach 2.35 flow past a cone of 10 degrees
model: euler
domain:
  geometry: axisymmetric
  x: [-0.1, 1]
  y: [0, 0.7]
  solids:
    cone: {where: y < x*tan(10*pi/180)}
grid: {spacing: 1/100}
initial: &stream {rho: 1.4, u: 2.35, v: 0, p: 1}
boundary: {left: *stream, cone: wall, default: outflow}
time: {end: 1}
output: {fields: [rho, u, v, p]}
probes:
  gauge: {at: [0.8, 0.15], fields: [p]}
  load: {on: cone, fields: {drag: (p - 1)*n_x}}
