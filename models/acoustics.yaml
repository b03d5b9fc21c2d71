# Linear sound waves in a medium at rest.
#
#   p_t + rho c^2 div u = 0
#   u_t + grad p / rho = 0
#
# For a medium that varies or has layers, give rho and c under `define`, as formulas of x and y.
parameters:
  rho: 1  # density
  c: 1    # speed of sound
equations:
  p: {product_x: {u: rho*c^2}, product_y: {v: rho*c^2}}
  u: {product_x: {p: 1/rho}}
  v: {product_y: {p: 1/rho}}
vectors: [[u, v]]
conditions:
  wall: [u*n_x + v*n_y = 0]
surface: {force_x: p*n_x, force_y: p*n_y}

wave_terms:
  Z: rho*c  # impedance
waves:
  - speed: -c
    right: {p: Z, u: -n_x, v: -n_y}
    left: {p: 0.5/Z, u: -n_x/2, v: -n_y/2}
  - speed: 0  # vorticity
    right: {u: -n_y, v: n_x}
    left: {u: -n_y, v: n_x}
  - speed: c
    right: {p: Z, u: n_x, v: n_y}
    left: {p: 0.5/Z, u: n_x/2, v: n_y/2}
