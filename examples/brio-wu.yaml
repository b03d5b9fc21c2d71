title: Brio and Wu's magnetic shock tube
model: mhd
parameters: {gamma: 2}
domain: {x: [0, 1]}
grid: {spacing: 1/800}
initial:
  rho: if(x < 0.5, 1, 0.125)
  u: 0
  v: 0
  w: 0
  p: if(x < 0.5, 1, 0.1)
  Bx: 0.75
  By: if(x < 0.5, 1, -1)
  Bz: 0
  psi: 0
boundary: {default: outflow}
time: {end: 0.1}
