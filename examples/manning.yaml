title: A river settles to its normal depth
model: shallow-water
parameters:
  manning: 0.03     # the roughness of a natural channel, in s/m^(1/3)
  slope: 0.001
  discharge: 2      # per unit width, in m^2/s
  # At this depth friction balances gravity: Manning's formula.
  normal_depth: (manning*discharge/sqrt(slope))^(3/5)
define:
  bed: -slope*x
domain: {x: [0, 1000]}
grid: {spacing: 10}
exact: {h: normal_depth, hu: discharge}  # the steady state, which errors are measured against
initial:  # a flood wave on top of it
  h: normal_depth + 0.5*exp(-((x - 300)/80)^2)
  hu: discharge
# The flow is subcritical, so one wave enters at each end, and each end takes one equation.
boundary:
  left: [hu = discharge]
  right: [h = normal_depth]
time: {end: 6000}
output: {times: [30, 60, 120, 240, 480, 960]}
