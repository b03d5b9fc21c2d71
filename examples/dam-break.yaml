title: A dam breaks over a wet bed
model: shallow-water
parameters:
  deep: 2     # metres of water behind the dam
  shallow: 1  # and in front of it; 0 is a dry bed
# A fan runs into the reservoir and a bore runs downstream, with a level stretch between them.
domain: {x: [-10, 10]}
grid: {spacing: 0.05}
initial:
  h: if(x < 0, deep, shallow)
  u: 0
boundary: {default: wall}
time: {end: 1.5}
output: {every: 0.25}
