title: Pressure and drag on a diamond airfoil at Mach 2
model: euler
parameters:
  mach: 2
  thickness: tan(10*pi/180)  # of a chord of 1, for a half angle of 10 degrees
domain:
  x: [-0.25, 1.5]
  y: [-0.6, 0.6]
  solids:
    airfoil:
      polygon: [[0, 0], [0.5, -thickness/2], [1, 0], [0.5, thickness/2]]
grid: {spacing: 1/80}
initial: {rho: 1.4, u: mach, v: 0, p: 1}  # sound travels at speed 1
boundary:
  left: {rho: 1.4, u: mach, v: 0, p: 1}
  airfoil: wall
  default: copy
# Each probe writes probe-NAME.csv, with a row for every step. A probe `on` a boundary records
# integrals over it, and writes its values along the boundary with each frame. The normal points
# into the body, so p n is the force on it. Draw them with `selvage plot DIR --probe forces`
# and `selvage plot DIR --surface forces`.
probes:
  gauge: {at: [0.4, 0.2], fields: [p, u, v]}  # between the nose's shock and the shoulder's fan
  forces:
    on: airfoil
    fields: {p: p, drag: p*n_x, lift: p*n_y}
time: {end: 2}
