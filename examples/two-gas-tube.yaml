title: A shock tube with a different gas on each side
model: two-gas
parameters:
  gamma1: 1.4
  gamma2: 1.6
  rho_l: 1
  p_l: 1
  rho_r: 0.125
  p_r: 0.1
  x0: 0.5
  # The pressure between the waves, at which the fan and the shock give one velocity.
  # Only `exact` uses it; other data need another value.
  p_star: 0.31168068
define:
  # The shock, by the jump conditions.
  mass_flux: sqrt(rho_r*((gamma2 + 1)*(p_star + p_inf2) + (gamma2 - 1)*(p_r + p_inf2))/2)
  u_star: (p_star - p_r)/mass_flux
  shock: mass_flux/rho_r
  # The fan, which keeps the entropy.
  c_l: sqrt(gamma1*(p_l + p_inf1)/rho_l)
  u_fan: max(0, min(2/(gamma1 + 1)*(c_l + (x - x0)/t), u_star))
  thinning: (1 - (gamma1 - 1)/2*u_fan/c_l)^(2/(gamma1 - 1))
  first: x - x0 < u_star*t
  shocked: x - x0 < shock*t
domain: {x: [0, 1]}
grid: {spacing: 1/400}
initial: {alpha: x < x0, rho1: rho_l, rho2: rho_r, u: 0, p: if(x < x0, p_l, p_r)}
exact:
  alpha: first
  rho: if(first, rho_l*thinning, if(shocked, mass_flux/(shock - u_star), rho_r))
  u: if(first, u_fan, if(shocked, u_star, 0))
  p: if(first, (p_l + p_inf1)*thinning^gamma1 - p_inf1, if(shocked, p_star, p_r))
boundary: {default: wall}
time: {end: 0.2}
