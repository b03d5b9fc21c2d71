title: The inside of a shock
model: navier-stokes
# Becker's solution: at a Prandtl number of 3/4 the total enthalpy is the same throughout. For a shock
# that doubles the density, the velocity then follows from a quadratic equation.
parameters:
  Pr: 3/4
  mu: 0.05
  drift: -1  # the shock's own velocity
  width: 4*gamma*mu/(3*(gamma + 1))
  enthalpy: 2 + (3 - gamma)/(gamma - 1)
define:
  growth: exp((x - drift*t)/width)
  passing: 1 + 2/(2 + growth + sqrt(growth^2 + 4*growth))  # the velocity through the shock
domain: {x: [-1, 0.5]}
grid: {spacing: 1/50}
exact:
  rho: 2/passing
  u: passing + drift
  T: (gamma - 1)/(gamma*R)*(enthalpy - passing^2/2)
initial: exact
boundary: {default: exact}
time: {end: 0.5}
output: {every: 0.1}
