# Compressible flow of an ideal gas with viscosity and heat conduction.
#
#   rho_t + div m = 0
#   m_t + div(m u) + grad p = div stress                       m = rho u
#   E_t + div((E + p) u) = div(stress u + conductivity grad T)  E = p/(gamma - 1) + rho |u|^2/2
#
# with p = rho R T, and no bulk viscosity. For a viscosity that depends on the temperature, give mu
# under `define`, as in mu: 1.458e-6*T^1.5/(T + 110.4). Both named conditions are insulated.
parameters:
  gamma: 1.4  # ratio of specific heats
  R: 1        # gas constant
  Pr: 0.72    # Prandtl number
  mu: 0.01    # dynamic viscosity
define:
  u: mx/rho
  v: my/rho
  T: (gamma - 1)/R*(E/rho - (u^2 + v^2)/2)
  p: rho*(R*T)
  c: sqrt(gamma*(R*T))
  dilatation: diff(u, x) + diff(v, y)
  strain_xy: diff(u, y) + diff(v, x)
  stress_xx: mu*(2*diff(u, x) - 2/3*dilatation)
  stress_yy: mu*(2*diff(v, y) - 2/3*dilatation)
  stress_xy: mu*strain_xy
  conductivity: mu*(gamma*R/((gamma - 1)*Pr))
  vorticity: diff(v, x) - diff(u, y)
equations:
  rho: {flux_x: mx, flux_y: my}
  mx: {flux_x: mx*u + p, flux_y: mx*v, diffusion_x: stress_xx, diffusion_y: stress_xy}
  my: {flux_x: my*u, flux_y: my*v + p, diffusion_x: stress_xy, diffusion_y: stress_yy}
  E:
    flux_x: (E + p)*u
    flux_y: (E + p)*v
    diffusion_x: u*stress_xx + v*stress_xy + conductivity*diff(T, x)
    diffusion_y: u*stress_xy + v*stress_yy + conductivity*diff(T, y)
fields: [u, v, p, c, T]
positive: [rho, p]
vectors: [[mx, my]]
conditions:
  wall:  # the gas slips, without shear
    - mx*n_x + my*n_y = 0
    - strain_xy*(n_x^2 - n_y^2) = 2*(diff(u, x) - diff(v, y))*n_x*n_y
    - diff(T, n) = 0
  no-slip: [mx = 0, my = 0, diff(T, n) = 0]
surface:
  force_x: (p - stress_xx)*n_x - stress_xy*n_y
  force_y: (p - stress_yy)*n_y - stress_xy*n_x
  heat_flux: -conductivity*diff(T, n)  # into the wall

wave_terms:
  un: u*n_x + v*n_y
  ut: v*n_x - u*n_y
  k: (u^2 + v^2)/2
  H: (E + p)/rho
  s: 0.5/c
  b: 2*(gamma - 1)*s^2  # dp/(2 c^2) = b (k d rho - u . dm + dE)
waves:
  - speed: un - c
    right: {rho: 1, mx: u - c*n_x, my: v - c*n_y, E: H - c*un}
    left: {rho: b*k + s*un, mx: -(b*u + s*n_x), my: -(b*v + s*n_y), E: b}
  - speed: un  # entropy
    right: {rho: 1, mx: u, my: v, E: k}
    left: {rho: 1 - 2*(b*k), mx: 2*(b*u), my: 2*(b*v), E: -2*b}
  - speed: un  # shear
    right: {mx: -n_y, my: n_x, E: ut}
    left: {rho: -ut, mx: -n_y, my: n_x}
  - speed: un + c
    right: {rho: 1, mx: u + c*n_x, my: v + c*n_y, E: H + c*un}
    left: {rho: b*k - s*un, mx: s*n_x - b*u, my: s*n_y - b*v, E: b}
