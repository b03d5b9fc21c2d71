# Jin and Xin's relaxation of a scalar conservation law.
#
#   u_t + v_x + w_y + s_z = 0
#   v_t + a^2 u_x = (f_x(u) - v)/eps
#   w_t + a^2 u_y = (f_y(u) - w)/eps
#   s_t + a^2 u_z = (f_z(u) - s)/eps
#
# As eps goes to 0 it becomes u_t + div f(u) = 0, provided that a >= |f'(u)|.
parameters:
  a: 2       # speed of the waves
  eps: 1e-6  # relaxation time
define:  # Burgers' flux; override it for another law
  f_x: u^2/2
  f_y: u^2/2
  f_z: u^2/2
equations:
  u: {flux_x: v, flux_y: w, flux_z: s}
  v: {flux_x: a^2*u, source: (f_x - v)/eps}
  w: {flux_y: a^2*u, source: (f_y - w)/eps}
  s: {flux_z: a^2*u, source: (f_z - s)/eps}
vectors: [[v, w, s]]
gives_way: [s, f_z]
conditions:
  wall: [v*n_x + w*n_y + s*n_z = 0]

waves:
  - speed: -a
    right: {u: 1, v: -a*n_x, w: -a*n_y, s: -a*n_z}
    left: {u: 0.5, v: -0.5/a*n_x, w: -0.5/a*n_y, s: -0.5/a*n_z}
  - speed: 0
    right: {v: tangent_x, w: tangent_y, s: tangent_z}
    left: {v: tangent_x, w: tangent_y, s: tangent_z}
  - speed: 0
    right: {v: binormal_x, w: binormal_y, s: binormal_z}
    left: {v: binormal_x, w: binormal_y, s: binormal_z}
  - speed: a
    right: {u: 1, v: a*n_x, w: a*n_y, s: a*n_z}
    left: {u: 0.5, v: 0.5/a*n_x, w: 0.5/a*n_y, s: 0.5/a*n_z}
