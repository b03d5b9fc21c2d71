# A scalar carried by a given velocity.
#
#   u_t + (a_x u)_x + (a_y u)_y = 0
#
# For a velocity that varies, give a_x and a_y under `define` as formulas of x, y and t.
parameters: {a_x: 1, a_y: 0}
equations:
  u: {flux_x: a_x*u, flux_y: a_y*u}
waves:
  - {speed: a_x*n_x + a_y*n_y, right: {u: 1}, left: {u: 1}}
