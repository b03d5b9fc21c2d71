title: A queue of cars grows at its back and dissolves at its front
model: aw-rascle-zhang
# Drivers adapt their speed within the time tau. As that goes to 0 the density obeys the law of
# Lighthill, Whitham and Richards, rho_t + (rho (1 - rho))_x = 0, which `exact` solves.
# Try --set parameters.tau=0.1 for slower drivers.
parameters: {tau: 1e-6, v_ref: 2, light: 0.3, dense: 0.8}
define:
  back: (1 - light - dense)*t  # a shock, where cars brake
  fan: if(t > 0, (1 - (x - 1)/t)/2, if(x < 1, dense, light))
  density: if(x < back, light, max(light, min(dense, fan)))
domain: {x: [-1, 2]}
grid: {spacing: 1/100}
exact: {rho: density}
initial: {rho: density, v: 1 - density}
boundary:
  left: {rho: light, v: 1 - light}
  right: outflow
time: {end: 1}
output: {every: 0.25, fields: [rho, v, flow]}
