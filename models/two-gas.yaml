# Two fluids that do not mix, with one pressure and one velocity: the five equations of Allaire,
# Clerc and Kokh.
#
#   alpha_t + u . grad alpha = 0
#   (mass_k)_t + div(mass_k u) = 0       mass1 = alpha rho1, mass2 = (1 - alpha) rho2
#   m_t + div(m u) + grad p = 0          m = rho u, rho = mass1 + mass2
#   E_t + div((E + p) u) = 0             E = alpha e_1 + (1 - alpha) e_2 + rho |u|^2/2
#
# alpha is the first fluid's share of the volume, and may be 0 or 1. Each fluid is a stiffened gas,
# whose energy per volume is e_k = (p + gamma_k p_inf_k)/(gamma_k - 1).
# Give a state as {alpha, rho1, rho2, u, v, w, p}.
parameters:
  gamma1: 1.4  # ratios of specific heats
  gamma2: 5/3
  p_inf1: 0    # stiffening pressures; 0 is an ideal gas
  p_inf2: 0
define:
  rho: mass1 + mass2
  rho1: mass1/alpha  # not finite where the fluid is absent
  rho2: mass2/(1 - alpha)
  u: mx/rho
  v: my/rho
  w: mz/rho
  # The internal energy per volume is heat*p + cold.
  heat: alpha/(gamma1 - 1) + (1 - alpha)/(gamma2 - 1)
  cold: alpha*(gamma1*p_inf1/(gamma1 - 1)) + (1 - alpha)*(gamma2*p_inf2/(gamma2 - 1))
  p: (E - (mx*u + my*v + mz*w)/2 - cold)/heat
  modulus: p + (p + cold)/heat  # rho c^2
  c: sqrt(modulus/rho)
equations:
  alpha: {product_x: {alpha: u}, product_y: {alpha: v}, product_z: {alpha: w}}
  mass1: {flux_x: mass1*u, flux_y: mass1*v, flux_z: mass1*w}
  mass2: {flux_x: mass2*u, flux_y: mass2*v, flux_z: mass2*w}
  mx: {flux_x: mx*u + p, flux_y: mx*v, flux_z: mx*w}
  my: {flux_x: my*u, flux_y: my*v + p, flux_z: my*w}
  mz: {flux_x: mz*u, flux_y: mz*v, flux_z: mz*w + p}
  E: {flux_x: (E + p)*u, flux_y: (E + p)*v, flux_z: (E + p)*w}
fields: [rho, u, v, w, p, c]
positive: [rho, modulus]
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
  Y1: mass1/rho
  Y2: mass2/rho
  q: (p + gamma1*p_inf1)/(gamma1 - 1) - (p + gamma2*p_inf2)/(gamma2 - 1)  # e_1 - e_2
  s: 0.5/c
  b: 2*s^2/heat  # dp/(2 c^2) = b (k d rho - u . dm + dE - q d alpha)
  b1: 2*b*Y1
  b2: 2*b*Y2
waves:
  - speed: un - c
    right: {mass1: Y1, mass2: Y2, mx: u - c*n_x, my: v - c*n_y, mz: w - c*n_z, E: H - c*un}
    left: {alpha: -(b*q), mass1: b*k + s*un, mass2: b*k + s*un,
           mx: -(b*u + s*n_x), my: -(b*v + s*n_y), mz: -(b*w + s*n_z), E: b}
  - speed: un  # the first fluid's mass
    right: {mass1: 1, mx: u, my: v, mz: w, E: k}
    left: {alpha: b1*q, mass1: 1 - b1*k, mass2: -(b1*k), mx: b1*u, my: b1*v, mz: b1*w, E: -b1}
  - speed: un  # the second's
    right: {mass2: 1, mx: u, my: v, mz: w, E: k}
    left: {alpha: b2*q, mass1: -(b2*k), mass2: 1 - b2*k, mx: b2*u, my: b2*v, mz: b2*w, E: -b2}
  - speed: un  # the fraction
    right: {alpha: 1, E: q}
    left: {alpha: 1}
  - speed: un  # shear
    right: {mx: tangent_x, my: tangent_y, mz: tangent_z, E: ut}
    left: {mass1: -ut, mass2: -ut, mx: tangent_x, my: tangent_y, mz: tangent_z}
  - speed: un  # the second shear of 3D
    right: {mx: binormal_x, my: binormal_y, mz: binormal_z, E: ub}
    left: {mass1: -ub, mass2: -ub, mx: binormal_x, my: binormal_y, mz: binormal_z}
  - speed: un + c
    right: {mass1: Y1, mass2: Y2, mx: u + c*n_x, my: v + c*n_y, mz: w + c*n_z, E: H + c*un}
    left: {alpha: -(b*q), mass1: b*k - s*un, mass2: b*k - s*un,
           mx: s*n_x - b*u, my: s*n_y - b*v, mz: s*n_z - b*w, E: b}
