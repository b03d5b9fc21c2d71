# Broadwell's discrete-velocity Boltzmann gas.
#
# Particles fly east, west, north or south at speed 1, and a head-on pair turns by a right angle.
# With rho the sum of the four densities, mx = east - west, my = north - south and z = east + west:
#
#   rho_t + mx_x + my_y = 0
#   mx_t + z_x = 0
#   my_t + (rho - z)_y = 0
#   z_t + mx_x = 2 (north south - east west)/eps
#
# In 1D my = 0, and the source is (rho^2 + mx^2 - 2 rho z)/(2 eps).
parameters:
  eps: 1  # mean free path: large for a rarefied gas, and 0 in the fluid limit
define:
  u: mx/rho
  v: my/rho
  f_east: (z + mx)/2
  f_west: (z - mx)/2
  f_north: (rho - z + my)/2
  f_south: (rho - z - my)/2
  disequilibrium: z - (rho^2 + mx^2 - my^2)/(2*rho)  # 0 where collisions balance
equations:
  rho: {flux_x: mx, flux_y: my}
  mx: {flux_x: z}
  my: {flux_y: rho - z}
  z: {flux_x: mx, source: (rho^2 + mx^2 - my^2 - 2*rho*z)/(2*eps)}
fields: [u, v]
positive: [rho]
vectors: [[mx, my]]
conditions:
  # Particles bounce back. The wall must lie along an axis: at a slant, two kinds leave it.
  wall: [mx*n_x + my*n_y = 0]

waves:  # each kind of particle is a wave; in 1D north and south are one
  - speed: -n_x
    right: {rho: 1, mx: -1, z: 1}
    left: {mx: -0.5, z: 0.5}
  - dimension: 1
    speed: 0
    right: {rho: 1}
    left: {rho: 1, z: -1}
  - dimension: 2
    speed: -n_y
    right: {rho: 1, my: -1}
    left: {rho: 0.5, my: -0.5, z: -0.5}
  - dimension: 2
    speed: n_y
    right: {rho: 1, my: 1}
    left: {rho: 0.5, my: 0.5, z: -0.5}
  - speed: n_x
    right: {rho: 1, mx: 1, z: 1}
    left: {mx: 0.5, z: 0.5}
