# Two phases, each with its own pressure and velocity: the seven equations of Baer and Nunziato.
#
#   alpha_t + u1 . grad alpha = swelling
#   (mass1)_t + div m1 = 0                                      mass1 = alpha rho1, m1 = mass1 u1
#   (m1)_t + div(m1 u1) + grad(alpha p1) - p2 grad alpha = friction (u2 - u1)
#   (E1)_t + div((E1 + alpha p1) u1) - p2 u1 . grad alpha = work
#
# The second phase has 1 - alpha for alpha, and loses what the first gains. The surface between them
# moves with the first phase, the solid or liquid, and bears the pressure of the second, the gas.
# Each is a stiffened gas: E1 = alpha (p1 + gamma1 p_inf1)/(gamma1 - 1) + mass1 |u1|^2/2.
# Give a state as {alpha, rho1, u1, v1, w1, p1, rho2, u2, v2, w2, p2}, with 0 < alpha < 1.
parameters:
  gamma1: 3      # ratios of specific heats
  gamma2: 1.4
  p_inf1: 0      # stiffening pressures; 0 is an ideal gas
  p_inf2: 0
  drag: 0        # the rate at which u1 - u2 decays, per unit time
  relaxation: 0  # the rate at which a small p1 - p2 decays
define:
  alpha2: 1 - alpha
  rho1: mass1/alpha
  rho2: mass2/alpha2
  u1: mx1/mass1
  v1: my1/mass1
  w1: mz1/mass1
  u2: mx2/mass2
  v2: my2/mass2
  w2: mz2/mass2
  p1: (gamma1 - 1)*(E1 - (mx1*u1 + my1*v1 + mz1*w1)/2)/alpha - gamma1*p_inf1
  p2: (gamma2 - 1)*(E2 - (mx2*u2 + my2*v2 + mz2*w2)/2)/alpha2 - gamma2*p_inf2
  modulus1: gamma1*(p1 + p_inf1)  # rho c^2
  modulus2: gamma2*(p2 + p_inf2)
  c1: sqrt(modulus1/rho1)
  c2: sqrt(modulus2/rho2)
  # The mixture.
  rho: mass1 + mass2
  u: (mx1 + mx2)/rho
  v: (my1 + my2)/rho
  w: (mz1 + mz2)/rho
  p: alpha*p1 + alpha2*p2
  # Override these two for other laws of exchange.
  friction: drag*mass1*mass2/rho
  swelling: relaxation*alpha*alpha2*(p1 - p2)/(alpha2*modulus1 + alpha*modulus2)
  pull_x: friction*(u2 - u1)
  pull_y: friction*(v2 - v1)
  pull_z: friction*(w2 - w1)
  work: pull_x*u1 + pull_y*v1 + pull_z*w1 - p2*swelling
equations:
  alpha: {product_x: {alpha: u1}, product_y: {alpha: v1}, product_z: {alpha: w1}, source: swelling}
  mass1: {flux_x: mx1, flux_y: my1, flux_z: mz1}
  mx1:
    flux_x: mx1*u1 + alpha*p1
    flux_y: mx1*v1
    flux_z: mx1*w1
    product_x: {alpha: -p2}
    source: pull_x
  my1:
    flux_x: my1*u1
    flux_y: my1*v1 + alpha*p1
    flux_z: my1*w1
    product_y: {alpha: -p2}
    source: pull_y
  mz1:
    flux_x: mz1*u1
    flux_y: mz1*v1
    flux_z: mz1*w1 + alpha*p1
    product_z: {alpha: -p2}
    source: pull_z
  E1:
    flux_x: (E1 + alpha*p1)*u1
    flux_y: (E1 + alpha*p1)*v1
    flux_z: (E1 + alpha*p1)*w1
    product_x: {alpha: -p2*u1}
    product_y: {alpha: -p2*v1}
    product_z: {alpha: -p2*w1}
    source: work
  mass2: {flux_x: mx2, flux_y: my2, flux_z: mz2}
  mx2:
    flux_x: mx2*u2 + alpha2*p2
    flux_y: mx2*v2
    flux_z: mx2*w2
    product_x: {alpha: p2}
    source: -pull_x
  my2:
    flux_x: my2*u2
    flux_y: my2*v2 + alpha2*p2
    flux_z: my2*w2
    product_y: {alpha: p2}
    source: -pull_y
  mz2:
    flux_x: mz2*u2
    flux_y: mz2*v2
    flux_z: mz2*w2 + alpha2*p2
    product_z: {alpha: p2}
    source: -pull_z
  E2:
    flux_x: (E2 + alpha2*p2)*u2
    flux_y: (E2 + alpha2*p2)*v2
    flux_z: (E2 + alpha2*p2)*w2
    product_x: {alpha: p2*u1}
    product_y: {alpha: p2*v1}
    product_z: {alpha: p2*w1}
    source: -work
fields: [rho1, u1, v1, w1, p1, rho2, u2, v2, w2, p2]
positive: [alpha, alpha2, mass1, mass2, modulus1, modulus2]
vectors: [[mx1, my1, mz1], [mx2, my2, mz2]]
gives_way: [mz1, mz2, w1, w2, w, pull_z]
conditions:
  wall: [mx1*n_x + my1*n_y + mz1*n_z = 0, mx2*n_x + my2*n_y + mz2*n_z = 0]
surface: {force_x: p*n_x, force_y: p*n_y, force_z: p*n_z}

wave_terms:
  un1: u1*n_x + v1*n_y + w1*n_z
  un2: u2*n_x + v2*n_y + w2*n_z
waves:
  - {speed: un1 - c1}
  - {speed: un2 - c2}
  - {speed: un1}  # the fraction
  - {speed: un1}  # entropy
  - {speed: un2}
  - {speed: un1, dimension: [2, 3]}  # shear
  - {speed: un2, dimension: [2, 3]}
  - {speed: un1, dimension: 3}
  - {speed: un2, dimension: 3}
  - {speed: un2 + c2}
  - {speed: un1 + c1}
