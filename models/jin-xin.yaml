# Jin and Xin's relaxation of a scalar conservation law.
#
#   u_t + v_x + w_y = 0
#   v_t + a^2 u_x = (f_x(u) - v)/eps
#   w_t + a^2 u_y = (f_y(u) - w)/eps
#
# As eps goes to 0 it becomes u_t + f_x(u)_x + f_y(u)_y = 0, provided that a >= |f'(u)|.
parameters:
  a: 2       # speed of the waves
  eps: 1e-6  # relaxation time
define:  # Burgers' flux; override it for another law
  f_x: u^2/2
  f_y: u^2/2
equations:
  u: {flux_x: v, flux_y: w}
  v: {flux_x: a^2*u, source: (f_x - v)/eps}
  w: {flux_y: a^2*u, source: (f_y - w)/eps}
vectors: [[v, w]]
conditions:
  wall: [v*n_x + w*n_y = 0]

waves:
  - speed: -a
    right: {u: 1, v: -a*n_x, w: -a*n_y}
    left: {u: 0.5, v: -0.5/a*n_x, w: -0.5/a*n_y}
  - speed: 0
    right: {v: -n_y, w: n_x}
    left: {v: -n_y, w: n_x}
  - speed: a
    right: {u: 1, v: a*n_x, w: a*n_y}
    left: {u: 0.5, v: 0.5/a*n_x, w: 0.5/a*n_y}
