title: An isentropic vortex in a stream
model: euler
define:
  swirl: 5/(2*pi)*exp((1 - (x - t)^2 - (y - t)^2)/2)
  T: 1 - swirl^2/7
domain: {x: [-6, 10], y: [-6, 10]}
grid: {points: 160}
exact: {rho: T^2.5, u: 1 - swirl*(y - t), v: 1 + swirl*(x - t), p: T^3.5}
initial: exact
boundary: {default: periodic}
time: {end: 4}
