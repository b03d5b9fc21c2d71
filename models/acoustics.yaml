# Linear sound waves in a uniform medium at rest.
#
#   p_t + rho c^2 div u = 0
#   u_t + grad p / rho = 0
parameters:
  rho: 1  # density
  c: 1    # speed of sound
equations:
  p: {flux_x: rho*c^2*u, flux_y: rho*c^2*v}
  u: {flux_x: p/rho}
  v: {flux_y: p/rho}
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
