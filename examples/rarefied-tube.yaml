title: A shock tube, from free molecules to a fluid
model: bgk
# tau is the time between collisions. Try --set parameters.tau=1e-2 and --set parameters.tau=1e-10.
# The step stays the same.
#   free:   the molecules of the two sides pass through each other
#   fluid:  Sod's tube at gamma = 3, with a pressure of 0.27291 between the fan and the shock
parameters: {tau: 1e10, count: 256}
define:
  beyond(heat): (1 - erf((x - 1/2)/(t*sqrt(2*heat))))/2  # the share that is fast enough to be at x
domain: {x: [0, 1]}
grid: {points: 200}
exact: {rho: beyond(1) + (1 - beyond(0.8))/8}  # without collisions
initial: {rho: 'if(x < 1/2, 1, 1/8)', u: 0, T: 'if(x < 1/2, 1, 0.8)'}
boundary: {default: outflow}
time: {end: 0.1}
