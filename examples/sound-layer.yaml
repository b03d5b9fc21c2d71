title: A pulse of sound crosses a layer of a denser medium
model: acoustics
parameters:
  rho_layer: 8
  c_layer: 0.5
  depth: 0.5
  Z: rho_layer*c_layer  # the impedance; outside it is 1
  R: (Z - 1)/(Z + 1)    # the share of the pressure that the layer reflects
  lag: depth/c_layer    # the time to cross it
define:
  rho: if(0 < x < depth, rho_layer, 1)
  c: if(0 < x < depth, c_layer, 1)
  # The time at which the pulse's peak first comes to x, less t.
  ahead: 1 + if(x < 0, x, if(x < depth, x/c_layer, lag + x - depth)) - t
  # The same for the echo from the far face.
  behind: 2*(1 + lag) - 2*t - ahead
  # The waves that run right and left, with the echoes that arise before the run ends.
  right: if(x < 0, 1, if(x < depth, 1 + R, 1 - R^2))*exp(-(ahead/0.2)^2)
         + if(0 < x < depth, (1 + R)*R^2, 0)*exp(-((ahead + 2*lag)/0.2)^2)
  left: if(x < 0, R, 0)*exp(-((1 - x - t)/0.2)^2)
        - if(x < 0, 1 - R^2, if(x < depth, 1 + R, 0))*R*exp(-(behind/0.2)^2)
domain: {x: [-3, 3]}
grid: {spacing: 1/100}
exact: {p: right + left, u: (right - left)/(rho*c)}
initial: exact
boundary: {default: outflow}
time: {end: 3.2}
output: {every: 0.4}
