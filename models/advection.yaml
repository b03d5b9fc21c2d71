# A scalar carried by a given velocity.
#
#   u_t + (a_x u)_x + (a_y u)_y + (a_z u)_z = 0
#
# For a velocity that varies, give its components under `define` as formulas of position and t.
parameters: {a_x: 1, a_y: 0, a_z: 0}
gives_way: [a_z]
equations:
  u: {flux_x: a_x*u, flux_y: a_y*u, flux_z: a_z*u}
waves:
  - {speed: a_x*n_x + a_y*n_y + a_z*n_z, right: {u: 1}, left: {u: 1}}
