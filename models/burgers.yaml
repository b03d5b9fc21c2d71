# Burgers' equation without viscosity.
#
#   u_t + (u^2/2)_x + (u^2/2)_y = 0
equations:
  u: {flux_x: u^2/2, flux_y: u^2/2}
waves:
  - {speed: u*(n_x + n_y), right: {u: 1}, left: {u: 1}}
