title: A manufactured flow between an ellipse and a circle
model: euler
# Any smooth formulas will do as `exact`: `manufacture` adds the source that makes them a solution.
# `selvage converge` then shows the order of the whole method, boundaries included.
manufacture: true
exact:
  rho: 1 + 0.2*sin(2*x + y - t)
  u: 0.3 + 0.1*cos(x - 2*y + t)
  v: 0.2*sin(x + y + t)
  p: 1 + 0.2*cos(x + 2*y - t)
initial: exact
domain:
  x: [-1.3, 1.3]
  y: [-1, 1]
  solids:
    rim: {where: (x/1.25)^2 + (y/0.95)^2 > 1}
    hub: {circle: {center: [0.2, 0.1], radius: 0.35}}
grid: {spacing: 1/20}
boundary: {default: exact}  # the flow passes through both
time: {end: 0.5}
output: {fields: [rho, u, v, p]}
