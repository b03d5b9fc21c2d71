# A smooth vortex breaks down into turbulence. In incompressible flow, the mean of `kinetic` falls
# fastest near t = 9, at a rate of about 0.0128. This grid is too coarse for the smallest eddies, so
# the peak is lower and broader, and the scheme makes most of it. Viscosity's part is 2 mu times the
# mean `enstrophy`. A lower Mach number needs a finer grid, as the scheme's part grows with c.
title: The Taylor-Green vortex at Reynolds number 1600
model: navier-stokes
parameters: {mu: 1/1600, Pr: 0.71, Mach: 0.3, p0: 1/(gamma*Mach^2)}
domain: {x: [0, 2*pi], y: [0, 2*pi], z: [0, 2*pi]}
grid: {points: 64}
initial:
  u: sin(x)*cos(y)*cos(z)
  v: -cos(x)*sin(y)*cos(z)
  w: 0
  p: p0 + (cos(2*x) + cos(2*y))*(cos(2*z) + 2)/16
  T: p0/R
boundary: {default: periodic}
time: {end: 10.5}
output:
  every: 0.5
  fields:
    kinetic: rho*(u^2 + v^2 + w^2)/2
    enstrophy: rho*(vorticity_x^2 + vorticity_y^2 + vorticity^2)/2
