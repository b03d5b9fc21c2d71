title: A wave in a thin gas
model: bgk
parameters: {tau: 0.01, count: 32}
domain: {x: [0, 1]}
grid: {points: 1000}
initial: {rho: 1 + sin(2*pi*x)/5, u: sin(2*pi*x)^2/5, T: 1 + cos(2*pi*x)/5}
boundary: {default: periodic}
time: {end: 1, max_steps: 50}
