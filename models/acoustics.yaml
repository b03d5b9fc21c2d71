# Linear sound waves in a medium at rest.
#
#   p_t + rho c^2 div u = 0
#   u_t + grad p / rho = 0
#
# For a medium that varies or has layers, give rho and c under `define`, as formulas of position.
parameters:
  rho: 1  # density
  c: 1    # speed of sound
equations:
  p: {product_x: {u: rho*c^2}, product_y: {v: rho*c^2}, product_z: {w: rho*c^2}}
  u: {product_x: {p: 1/rho}}
  v: {product_y: {p: 1/rho}}
  w: {product_z: {p: 1/rho}}
vectors: [[u, v, w]]
gives_way: [w]
conditions:
  wall: [u*n_x + v*n_y + w*n_z = 0]
surface: {force_x: p*n_x, force_y: p*n_y, force_z: p*n_z}

wave_terms:
  Z: rho*c  # impedance
waves:
  - speed: -c
    right: {p: Z, u: -n_x, v: -n_y, w: -n_z}
    left: {p: 0.5/Z, u: -n_x/2, v: -n_y/2, w: -n_z/2}
  - speed: 0  # vorticity
    right: {u: tangent_x, v: tangent_y, w: tangent_z}
    left: {u: tangent_x, v: tangent_y, w: tangent_z}
  - speed: 0  # the second vorticity of 3D
    right: {u: binormal_x, v: binormal_y, w: binormal_z}
    left: {u: binormal_x, v: binormal_y, w: binormal_z}
  - speed: c
    right: {p: Z, u: n_x, v: n_y, w: n_z}
    left: {p: 0.5/Z, u: n_x/2, v: n_y/2, w: n_z/2}
