# Shallow water over a bed, with Manning friction.
#
#   h_t + div(h u) = 0
#   (h u)_t + div(h u u) + g h grad(h + bed) = -g manning^2 |u| u / h^(1/3)
#
# A lake stays at rest over any bed, and the ground may fall dry.
parameters:
  g: 9.81     # gravity
  manning: 0  # roughness, in s/m^(1/3)
define:
  bed: 0  # height of the bed; override it with any formula of x and y, or a table
  level: h + bed
  u: hu/h
  v: hv/h
  # The `if` keeps the derivative of |u| finite at rest.
  friction: if(manning > 0 and u^2 + v^2 > 0, g*manning^2*sqrt(u^2 + v^2)/h^(1/3), 0)
equations:
  h: {flux_x: hu, flux_y: hv, balanced: h + bed}
  hu:
    flux_x: hu*u
    flux_y: hu*v
    product_x: {h + bed: g*h}
    source: -friction*u
  hv:
    flux_x: hv*u
    flux_y: hv*v
    product_y: {h + bed: g*h}
    source: -friction*v
fields: [u, v, level]
dry: {h: 1e-8}
vectors: [[hu, hv]]
conditions:
  wall: [hu*n_x + hv*n_y = 0]
surface: {force_x: g/2*h^2*n_x, force_y: g/2*h^2*n_y}  # per unit density

wave_terms:
  un: u*n_x + v*n_y
  ut: v*n_x - u*n_y
  c: sqrt(g*h)
  s: 0.5/c
waves:
  - speed: un - c
    right: {h: 1, hu: u - c*n_x, hv: v - c*n_y}
    left: {h: 0.5 + s*un, hu: -(s*n_x), hv: -(s*n_y)}
  - speed: un  # shear
    right: {hu: -n_y, hv: n_x}
    left: {h: -ut, hu: -n_y, hv: n_x}
  - speed: un + c
    right: {h: 1, hu: u + c*n_x, hv: v + c*n_y}
    left: {h: 0.5 - s*un, hu: s*n_x, hv: s*n_y}
