# Compressible flow of an ideal gas.
#
#   rho_t + div m = 0
#   m_t + div(m u) + grad p = 0          m = rho u
#   E_t + div((E + p) u) = 0             E = p/(gamma - 1) + rho |u|^2/2
parameters:
  gamma: 1.4  # ratio of specific heats
define:
  u: mx/rho
  v: my/rho
  w: mz/rho
  p: (gamma - 1)*(E - (mx*u + my*v + mz*w)/2)
  c: sqrt(gamma*p/rho)
equations:
  rho: {flux_x: mx, flux_y: my, flux_z: mz}
  mx: {flux_x: mx*u + p, flux_y: mx*v, flux_z: mx*w}
  my: {flux_x: my*u, flux_y: my*v + p, flux_z: my*w}
  mz: {flux_x: mz*u, flux_y: mz*v, flux_z: mz*w + p}
  E: {flux_x: (E + p)*u, flux_y: (E + p)*v, flux_z: (E + p)*w}
fields: [u, v, w, p, c]
positive: [rho, p]
vectors: [[mx, my, mz]]
gives_way: [mz, w]
conditions:
  wall: [mx*n_x + my*n_y + mz*n_z = 0]
surface: {force_x: p*n_x, force_y: p*n_y, force_z: p*n_z}

wave_terms:
  un: u*n_x + v*n_y + w*n_z
  ut: u*tangent_x + v*tangent_y + w*tangent_z
  ub: u*binormal_x + v*binormal_y + w*binormal_z
  k: (u^2 + v^2 + w^2)/2
  H: (E + p)/rho
  s: 0.5/c
  b: 2*(gamma - 1)*s^2  # dp/(2 c^2) = b (k d rho - u . dm + dE)
waves:
  - speed: un - c
    right: {rho: 1, mx: u - c*n_x, my: v - c*n_y, mz: w - c*n_z, E: H - c*un}
    left: {rho: b*k + s*un, mx: -(b*u + s*n_x), my: -(b*v + s*n_y), mz: -(b*w + s*n_z), E: b}
  - speed: un  # entropy
    right: {rho: 1, mx: u, my: v, mz: w, E: k}
    left: {rho: 1 - 2*(b*k), mx: 2*(b*u), my: 2*(b*v), mz: 2*(b*w), E: -2*b}
  - speed: un  # shear
    right: {mx: tangent_x, my: tangent_y, mz: tangent_z, E: ut}
    left: {rho: -ut, mx: tangent_x, my: tangent_y, mz: tangent_z}
  - speed: un  # the second shear of 3D
    right: {mx: binormal_x, my: binormal_y, mz: binormal_z, E: ub}
    left: {rho: -ub, mx: binormal_x, my: binormal_y, mz: binormal_z}
  - speed: un + c
    right: {rho: 1, mx: u + c*n_x, my: v + c*n_y, mz: w + c*n_z, E: H + c*un}
    left: {rho: b*k - s*un, mx: s*n_x - b*u, my: s*n_y - b*v, mz: s*n_z - b*w, E: b}
