# Burgers' equation without viscosity.
#
#   u_t + (u^2/2)_x + (u^2/2)_y + (u^2/2)_z = 0
equations:
  u: {flux_x: u^2/2, flux_y: u^2/2, flux_z: u^2/2}
gives_way: []
waves:
  - {speed: u*(n_x + n_y + n_z), right: {u: 1}, left: {u: 1}}
