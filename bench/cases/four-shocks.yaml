title: Four shocks meet (Lax and Liu's third configuration), before their slip lines roll up
model: euler
define: {east: x > 0.5, north: y > 0.5}
domain: {x: [0, 1], y: [0, 1]}
grid: {points: 128}
initial:
  rho: if(east and north, 1.5, if(east or north, 0.5323, 0.138))
  u: if(east, 0, 1.206)
  v: if(north, 0, 1.206)
  p: if(east and north, 1.5, if(east or north, 0.3, 0.029))
boundary: {default: copy}
time: {end: 0.3}
