title: "Solids, probes and an alias"
model: reactive-euler
parameters: {r: 0.25, gamma: 7/5}
define: {inside: x^2 + y^2 <= r^2}
source: {my: -rho}
domain:
  x: [0, 2]
  y: [0, 1]
  solids:
    step: {box: {x: [0, 0.5], y: [0, 0.2]}}
    post: {circle: {center: [1, 0.5], radius: r}}
    ramp: {polygon: [[1.5, 0], [2, 0], [2, max(r, 0.1)]], scale: [1, 2], rotate: 5, translate: [0, -0.1]}
    cap: {where: y > 0.9 and not x < 1}
grid: {points: [20, 10], offset: 0.3}
initial: &rest {rho: 1, u: 0, v: 0, p: if(inside, 80, 10), Y: 1}
boundary: {left: {<<: *rest, u: 1}, right: outflow, top: symmetry, default: wall}
time: {end: 1, cfl: 0.5, max_steps: 10}
scheme: {order: 5, reconstruction: characteristic, integrator: rk4}
output: {times: [0.5], fields: [p, T], formats: [csv, svg], checkpoint_every: 0.1}
probes: {gauge: {at: [0.1, 0.9]}, load: {on: post, fields: {drag: p*n_x}}}
