title: Sound and a density wave in a periodic cube
model: euler
domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
grid: {points: 128}
define: {wave: sin(2*pi*(x + y + z))}
initial: {rho: 1 + 0.2*wave, u: 0, v: 0, w: 0, p: 1 + 0.1*wave}
boundary: {default: periodic}
time: {end: 1, max_steps: 4}
scheme: {integrator: ssprk3}  # the default beside walls, so that all rows take the same stages
