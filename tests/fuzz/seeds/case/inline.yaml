model:
  parameters: {eps: 1e-3}
  equations:
    u: {flux: v}
    v: {flux: u, source: -(u + v)/eps}
  conditions: {shut: [v = 0]}
  wave_terms: {a: n_x}
  waves:
    - {speed: a, right: {u: 1, v: 1}, left: {u: 1/2, v: 1/2}}
    - {speed: -a, dimension: 1, right: {u: 1, v: -1}, left: {u: 1/2, v: -1/2}}
domain: {x: [0, 1]}
grid: {spacing: 1/20}
exact: {u: sin(x - t), v: diff(exp(x), x)}
manufacture: true
errors: {where: x > 3*dx}
initial: exact
boundary: {left: [u = sin(-t)], right: exact}
time: {end: 1, step: 0.01}
scheme:
  order: 3
  weights: classic
  integrator:
    explicit: {a: [[], [1]], b: [1, 0], c: [0, 1]}
    implicit: {a: [[0], [0, 1]], b: [0, 1]}
