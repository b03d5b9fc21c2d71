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
  w: mz/rho
  Y: rhoY/rho
  T: (gamma - 1)/R*(E/rho - (u^2 + v^2 + w^2)/2 - q*Y)
  p: rho*(R*T)
  c: sqrt(gamma*(R*T))
  mixing: mu/(Pr*Le)
  burning: if(T > 0, K*rhoY*exp(-Ta/T), 0)  # an implicit solve may try T <= 0 on its way
  dilatation: diff(u, x) + diff(v, y) + diff(w, z)
  strain_xy: diff(u, y) + diff(v, x)
  strain_xz: diff(u, z) + diff(w, x)
  strain_yz: diff(v, z) + diff(w, y)
  stress_xx: mu*(2*diff(u, x) - 2/3*dilatation)
  stress_yy: mu*(2*diff(v, y) - 2/3*dilatation)
  stress_zz: mu*(2*diff(w, z) - 2/3*dilatation)
  stress_xy: mu*strain_xy
  stress_xz: mu*strain_xz
  stress_yz: mu*strain_yz
  shear_x: 2*diff(u, x)*n_x + strain_xy*n_y + strain_xz*n_z  # the strain along a boundary's normal
  shear_y: strain_xy*n_x + 2*diff(v, y)*n_y + strain_yz*n_z
  shear_z: strain_xz*n_x + strain_yz*n_y + 2*diff(w, z)*n_z
  conductivity: mu*(gamma*R/((gamma - 1)*Pr))
  vorticity: diff(v, x) - diff(u, y)  # about z
  vorticity_x: diff(w, y) - diff(v, z)
  vorticity_y: diff(u, z) - diff(w, x)
equations:
  rho: {flux_x: mx, flux_y: my, flux_z: mz}
  mx:
    flux_x: mx*u + p
    flux_y: mx*v
    flux_z: mx*w
    diffusion_x: stress_xx
    diffusion_y: stress_xy
    diffusion_z: stress_xz
  my:
    flux_x: my*u
    flux_y: my*v + p
    flux_z: my*w
    diffusion_x: stress_xy
    diffusion_y: stress_yy
    diffusion_z: stress_yz
  mz:
    flux_x: mz*u
    flux_y: mz*v
    flux_z: mz*w + p
    diffusion_x: stress_xz
    diffusion_y: stress_yz
    diffusion_z: stress_zz
  E:
    flux_x: (E + p)*u
    flux_y: (E + p)*v
    flux_z: (E + p)*w
    diffusion_x: u*stress_xx + v*stress_xy + w*stress_xz + conductivity*diff(T, x) + q*mixing*diff(Y, x)
    diffusion_y: u*stress_xy + v*stress_yy + w*stress_yz + conductivity*diff(T, y) + q*mixing*diff(Y, y)
    diffusion_z: u*stress_xz + v*stress_yz + w*stress_zz + conductivity*diff(T, z) + q*mixing*diff(Y, z)
  rhoY:
    flux_x: rhoY*u
    flux_y: rhoY*v
    flux_z: rhoY*w
    diffusion_x: mixing*diff(Y, x)
    diffusion_y: mixing*diff(Y, y)
    diffusion_z: mixing*diff(Y, z)
    source: -burning
fields: [u, v, w, p, c, T, Y]
positive: [rho, p]
bounds: {Y: [0, 1]}
vectors: [[mx, my, mz]]
gives_way: [mz, w, strain_xz, strain_yz, stress_zz, stress_xz, stress_yz, shear_x, shear_y, shear_z,
            vorticity_x, vorticity_y]
conditions:
  wall:  # the gas slips, without shear
    - mx*n_x + my*n_y + mz*n_z = 0
    - shear_x*tangent_x + shear_y*tangent_y + shear_z*tangent_z = 0
    - shear_x*binormal_x + shear_y*binormal_y + shear_z*binormal_z = 0
    - diff(T, n) = 0
    - diff(Y, n) = 0
  no-slip: [mx = 0, my = 0, mz = 0, diff(T, n) = 0, diff(Y, n) = 0]
surface:
  force_x: (p - stress_xx)*n_x - stress_xy*n_y - stress_xz*n_z
  force_y: (p - stress_yy)*n_y - stress_xy*n_x - stress_yz*n_z
  force_z: (p - stress_zz)*n_z - stress_xz*n_x - stress_yz*n_y
  heat_flux: -conductivity*diff(T, n)  # into the wall

wave_terms:
  un: u*n_x + v*n_y + w*n_z
  ut: u*tangent_x + v*tangent_y + w*tangent_z
  ub: u*binormal_x + v*binormal_y + w*binormal_z
  k: (u^2 + v^2 + w^2)/2
  H: (E + p)/rho
  s: 0.5/c
  b: 2*(gamma - 1)*s^2  # dp/(2 c^2) = b (k d rho - u . dm + dE - q d rhoY)
waves:
  - speed: un - c
    right: {rho: 1, mx: u - c*n_x, my: v - c*n_y, mz: w - c*n_z, E: H - c*un, rhoY: Y}
    left: {rho: b*k + s*un, mx: -(b*u + s*n_x), my: -(b*v + s*n_y), mz: -(b*w + s*n_z),
           E: b, rhoY: -(b*q)}
  - speed: un  # entropy
    right: {rho: 1, mx: u, my: v, mz: w, E: k + q*Y, rhoY: Y}
    left: {rho: 1 - 2*(b*k), mx: 2*(b*u), my: 2*(b*v), mz: 2*(b*w), E: -2*b, rhoY: 2*(b*q)}
  - speed: un  # shear
    right: {mx: tangent_x, my: tangent_y, mz: tangent_z, E: ut}
    left: {rho: -ut, mx: tangent_x, my: tangent_y, mz: tangent_z}
  - speed: un  # the second shear of 3D
    right: {mx: binormal_x, my: binormal_y, mz: binormal_z, E: ub}
    left: {rho: -ub, mx: binormal_x, my: binormal_y, mz: binormal_z}
  - speed: un  # composition
    right: {E: q, rhoY: 1}
    left: {rho: -Y, rhoY: 1}
  - speed: un + c
    right: {rho: 1, mx: u + c*n_x, my: v + c*n_y, mz: w + c*n_z, E: H + c*un, rhoY: Y}
    left: {rho: b*k - s*un, mx: s*n_x - b*u, my: s*n_y - b*v, mz: s*n_z - b*w, E: b, rhoY: -(b*q)}
