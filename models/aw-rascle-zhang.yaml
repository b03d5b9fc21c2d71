# Aw-Rascle-Zhang traffic with relaxation, on a road in 1D.
#
#   rho_t + (rho v)_x = 0
#   (rho w)_t + (rho w v)_x = rho (V(rho) - v)/tau          w = v + P(rho)
#
# Uniform traffic is stable where P' >= -V'; elsewhere stop-and-go waves grow.
parameters:
  v_max: 1    # speed on an empty road
  rho_max: 1  # density of a jam
  v_ref: 1    # hesitation in a jam
  gamma: 1    # exponent of the hesitation
  tau: 1      # time that drivers take to reach the speed V
define:
  P: v_ref*(rho/rho_max)^gamma  # hesitation
  V: v_max*(1 - rho/rho_max)    # preferred speed
  w: rhow/rho
  v: w - P
  flow: rho*v
equations:
  rho: {flux: flow}
  rhow: {flux: rhow*v, source: rho*(V - v)/tau}
fields: [v, flow]
positive: [rho]

wave_terms:
  lag: gamma*P  # rho P'(rho)
  s: 1/lag
waves:
  - speed: (v - lag)*n_x
    right: {rho: 1, rhow: w}
    left: {rho: 1 + s*w, rhow: -s}
  - speed: v*n_x  # travels with the cars
    right: {rho: 1, rhow: w + lag}
    left: {rho: -(s*w), rhow: s}
