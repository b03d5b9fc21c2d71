title: A wave
model:
  equations:
    u: {flux: speed*u}
parameters: {speed: 1}
domain: {x: [0, 1]}
grid: {spacing: 1/20}
exact: {u: 2 + sin(2*pi*(x - speed*t))}
initial: exact
boundary: {left: exact, right: outflow}
time: {end: 0.2}
scheme: {order: 3}
probes:
  gauge: {at: [0.33]}
  exit: {on: right}
output: {every: 0.1, checkpoint_every: 0.07, formats: [csv]}
