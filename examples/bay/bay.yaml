title: A long wave runs up the shore of a bay
model: shallow-water
parameters: {manning: 0.03}
tables:
  ground: ground.asc  # a made-up coast, in metres on a projected map
  gauge: {file: gauge.csv, interpolation: cubic}  # the wave that comes in from the west
define: {bed: ground(x, y)}
domain: {x: [412000, 415000], y: [5306000, 5308000]}
grid: {spacing: 10}
initial: {level: max(0, bed), hu: 0, hv: 0}
boundary:
  # The state outside is a wave that runs east, so the echo from the shore can leave.
  left: {level: gauge(t), u: 2*(sqrt(g*(gauge(t) - bed)) - sqrt(-g*bed)), v: 0}
  default: wall
probes:
  harbour: {at: [414200, 5307050], fields: [level]}
time: {end: 360}
output: {every: 30, fields: [level, h, u, v]}
