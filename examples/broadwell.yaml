title: A gas of four velocities runs into a wall
model: broadwell
# eps is the mean free path. Try --set parameters.eps=1e6 and --set parameters.eps=1e-8.
#   rarefied: particles bounce back without colliding, in a front that moves at their speed, 1
#   fluid:    a sharp shock leaves the wall more slowly, and compresses the gas more
#   between:  that shock has a width in proportion to eps
parameters: {eps: 0.02, approach: 0.5}
define:
  # The shock's jump in density and its speed follow from the jump conditions of the fluid limit.
  jump: (approach^2 + sqrt(approach^4 + 8*approach^2))/2
  speed: approach/jump
  shocked: (1 - tanh(jump*(x - speed*t)/(4*eps*speed)))/2
domain: {x: [0, 1]}
grid: {spacing: 1/100}
# This holds once the shock is several widths from the wall, and so not for a rarefied gas.
exact: {rho: 1 + jump*shocked, mx: -approach*(1 - shocked)}
initial: {rho: 1, mx: -approach, z: (1 + approach^2)/2}  # z at which collisions balance
boundary:
  left: wall
  right: {rho: 1, mx: -approach, z: (1 + approach^2)/2}
time: {end: 0.8}
output: {every: 0.1}
