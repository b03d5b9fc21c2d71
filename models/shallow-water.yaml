# Shallow water over a bed, with Manning friction.
#
#   h_t + div(h u) = 0
#   (h u)_t + div(h u u) + grad(g h^2/2) = -g h grad(bed) - g manning^2 |u| u / h^(1/3)
#
# The depth h must stay above 0: there is no wetting and drying.
parameters:
  g: 9.81     # gravity
  manning: 0  # roughness, in s/m^(1/3)
define:
  bed: 0  # height of the bed; override it with a smooth formula of x and y
  level: h + bed
  u: hu/h
  v: hv/h
  # The `if` keeps the derivative of |u| finite at rest.
  friction: if(manning > 0 and u^2 + v^2 > 0, g*manning^2*sqrt(u^2 + v^2)/h^(1/3), 0)
equations:
  h: {flux_x: hu, flux_y: hv}
  hu:
    flux_x: hu*u + g/2*h^2
    flux_y: hu*v
    source: -g*h*diff(bed, x) - friction*u
  hv:
    flux_x: hv*u
    flux_y: hv*v + g/2*h^2
    source: -g*h*diff(bed, y) - friction*v
fields: [u, v]
positive: [h]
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
