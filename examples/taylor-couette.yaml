title: Gas between a turning cylinder and a fixed one
model: navier-stokes
parameters:
  mu: 0.05
  omega: 0.4  # of the inner cylinder; the torque on it is -16 pi mu omega/3
  warming: (4*omega/3)^2*Pr*(gamma - 1)/(gamma*R)
define:
  r2: x^2 + y^2
  turning: omega*(4/r2 - 1)/3
domain:
  x: [-2.1, 2.1]
  y: [-2.1, 2.1]
  solids:
    rotor: {circle: {center: [0, 0], radius: 1}}
    casing: {where: r2 > 4}
grid: {spacing: 1/12}
exact:  # the steady state; friction warms the gas between the walls
  u: -turning*y
  v: turning*x
  T: 1 + warming*(1 - 1/r2 - 3/4*log(r2)/log(4))
initial: {rho: 1, u: 0, v: 0, T: 1}
boundary:
  rotor: [u = -omega*y, v = omega*x, T = 1]
  casing: [u = 0, v = 0, T = 1]
probes:
  load:
    on: rotor
    fields:
      torque: y*(stress_xx*n_x + stress_xy*n_y) - x*(stress_xy*n_x + stress_yy*n_y)
time: {end: 200, until_steady: 1e-5}
output: {fields: [u, v, p, T, vorticity]}
