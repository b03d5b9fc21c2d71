title: A lake at rest over a bump
model: shallow-water
# Nothing should move. The pressure's gradient and the bed's slope cancel only to the order of the
# scheme, so the errors of this case are the smallest waves that a grid can show over such a bed.
define:
  bed: 0.5*exp(-(x - 5)^2)
domain: {x: [0, 10]}
grid: {spacing: 0.1}
exact: {level: 1, hu: 0}  # the model defines level as h + bed
initial: exact
boundary: {default: wall}
time: {end: 10}
output: {fields: [h, hu, level, bed]}
