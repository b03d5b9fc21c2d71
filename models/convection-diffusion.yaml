# A scalar that is carried by a given velocity, and diffuses.
#
#   u_t + (a_x u)_x + (a_y u)_y + (a_z u)_z = div(nu grad u)
#
# Under `define`, the velocity may depend on position and t, and the diffusivity on u as well.
parameters: {a_x: 1, a_y: 0, a_z: 0, nu: 0.01}
gives_way: [a_z]
equations:
  u:
    flux_x: a_x*u
    flux_y: a_y*u
    flux_z: a_z*u
    diffusion_x: nu*diff(u, x)
    diffusion_y: nu*diff(u, y)
    diffusion_z: nu*diff(u, z)
conditions:
  insulated: [diff(u, n) = 0]
waves:
  - {speed: a_x*n_x + a_y*n_y + a_z*n_z, right: {u: 1}, left: {u: 1}}
