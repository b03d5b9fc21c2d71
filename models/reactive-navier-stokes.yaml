# The gas of navier-stokes with the reaction of reactive-euler, and Fick's law for the unburnt gas:
#
#   (rho Y)_t + div(rho Y u) = div(mixing grad Y) - K rho Y exp(-Ta/T)
#
# E includes q rho Y, so the heat of reaction diffuses along with Y. Both named conditions are
# insulated and inert.
parameters:
  gamma: 1.2  # ratio of specific heats
  R: 1        # gas constant
  Pr: 0.72    # Prandtl number
  Le: 1       # Lewis number: the diffusivity of heat over that of Y
  mu: 0.01    # dynamic viscosity; under `define` it may depend on T
  q: 50       # heat released per unit mass
  Ta: 50      # activation temperature
  K: 2566.4   # rate constant
define:
  u: mx/rho
  v: my/rho
  Y: rhoY/rho
  T: (gamma - 1)/R*(E/rho - (u^2 + v^2)/2 - q*Y)
  p: rho*(R*T)
  c: sqrt(gamma*(R*T))
  mixing: mu/(Pr*Le)
  burning: if(T > 0, K*rhoY*exp(-Ta/T), 0)  # an implicit solve may try T <= 0 on its way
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
    diffusion_x: u*stress_xx + v*stress_xy + conductivity*diff(T, x) + q*mixing*diff(Y, x)
    diffusion_y: u*stress_xy + v*stress_yy + conductivity*diff(T, y) + q*mixing*diff(Y, y)
  rhoY:
    flux_x: rhoY*u
    flux_y: rhoY*v
    diffusion_x: mixing*diff(Y, x)
    diffusion_y: mixing*diff(Y, y)
    source: -burning
fields: [u, v, p, c, T, Y]
positive: [rho, p]
bounds: {Y: [0, 1]}
vectors: [[mx, my]]
conditions:
  wall:  # the gas slips, without shear
    - mx*n_x + my*n_y = 0
    - strain_xy*(n_x^2 - n_y^2) = 2*(diff(u, x) - diff(v, y))*n_x*n_y
    - diff(T, n) = 0
    - diff(Y, n) = 0
  no-slip: [mx = 0, my = 0, diff(T, n) = 0, diff(Y, n) = 0]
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
  b: 2*(gamma - 1)*s^2  # dp/(2 c^2) = b (k d rho - u . dm + dE - q d rhoY)
waves:
  - speed: un - c
    right: {rho: 1, mx: u - c*n_x, my: v - c*n_y, E: H - c*un, rhoY: Y}
    left: {rho: b*k + s*un, mx: -(b*u + s*n_x), my: -(b*v + s*n_y), E: b, rhoY: -(b*q)}
  - speed: un  # entropy
    right: {rho: 1, mx: u, my: v, E: k + q*Y, rhoY: Y}
    left: {rho: 1 - 2*(b*k), mx: 2*(b*u), my: 2*(b*v), E: -2*b, rhoY: 2*(b*q)}
  - speed: un  # shear
    right: {mx: -n_y, my: n_x, E: ut}
    left: {rho: -ut, mx: -n_y, my: n_x}
  - speed: un  # composition
    right: {E: q, rhoY: 1}
    left: {rho: -Y, rhoY: 1}
  - speed: un + c
    right: {rho: 1, mx: u + c*n_x, my: v + c*n_y, E: H + c*un, rhoY: Y}
    left: {rho: b*k - s*un, mx: s*n_x - b*u, my: s*n_y - b*v, E: b, rhoY: -(b*q)}
