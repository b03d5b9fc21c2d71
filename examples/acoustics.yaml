title: A standing sound wave in a room that is turned against the grid
model: acoustics
parameters: {angle: pi/7}
define:
  # Coordinates along the room's walls, which lie at -1/2 and 1/2.
  r: x*cos(angle) + y*sin(angle)
  s: y*cos(angle) - x*sin(angle)
  # A mode with one half wave along r and two along s, and its velocity along each.
  omega: sqrt(5)*pi*c
  u_r: -pi/(rho*omega)*cos(pi*r)*cos(2*pi*s)*sin(omega*t)
  u_s: 2*pi/(rho*omega)*sin(pi*r)*sin(2*pi*s)*sin(omega*t)
domain:
  x: [-0.7, 0.7]
  y: [-0.7, 0.7]
  solids:  # a solid is any inequality; this one is all that lies outside the room
    walls: {where: abs(r) > 1/2 or abs(s) > 1/2}
grid: {spacing: 1/40}
exact:
  p: sin(pi*r)*cos(2*pi*s)*cos(omega*t)
  u: u_r*cos(angle) - u_s*sin(angle)
  v: u_r*sin(angle) + u_s*cos(angle)
initial: exact
boundary: {walls: wall}  # no fluid meets the sides, so they need no condition
time: {end: 1}
output: {every: 0.1}
