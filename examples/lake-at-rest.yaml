title: A lake at rest around an island
model: shallow-water
# Nothing should move, and nothing does beyond round-off, on any grid.
define:
  bed: 1.5*exp(-(x - 3)^2) + if(x > 7, 0.5, 0)
domain: {x: [0, 10]}
grid: {spacing: 0.1}
exact: {level: max(1, bed), hu: 0}  # the model defines level as h + bed
initial: exact
boundary: {default: wall}
time: {end: 10}
output: {fields: [h, hu, level, bed]}
