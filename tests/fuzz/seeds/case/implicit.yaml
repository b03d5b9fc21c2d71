model:
  define:
    square(s): s*s
    p: {solves: p = 2/3*(E - S*v - rho), between: [0, E]}
    v: S/(E + p)
    rho: D*sqrt(1 - square(v))
  equations: {D: {flux: D*v}, S: {flux: S*v + p}, E: {flux: S}}
define: {angle(mean, e): {solves: angle - e*sin(angle) = mean, near: mean}}
domain: {x: [0, 1]}
grid: {points: 10}
exact: {rho: 1, v: 0.5, p: 2 + sin(angle(x - t, 0.3))}
manufacture: true
initial: exact
boundary: {default: periodic}
time: {end: 1}
