"""Small cases that the tests of the command share."""

WAVE = """\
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
time: {end: 0.5}
scheme: {order: 3}
"""

GAUGED_WAVE = WAVE + """\
probes:
  gauge: {at: [0.33]}
  exit: {on: right}
output: {every: 0.1, checkpoint_every: 0.07, formats: [csv]}
"""

# u' = u^2 from u = 1 has no solution past t = 1.
BLOW_UP = """\
model:
  equations:
    u: {flux: u, source: u^2}
domain: {x: [0, 1]}
grid: {spacing: 1/20}
initial: {u: 1}
boundary: {default: periodic}
time: {end: 2}
"""

# A plane that drifts past a box, on a grid that is neither square nor at the origin.
PLANE = """\
model:
  equations:
    u: {flux_x: u, flux_y: u/2}
define: {twice: 2*u}
domain:
  x: [1, 3]
  y: [-1, 0]
  solids:
    block: {box: {x: [1.5, 2], y: [-0.75, -0.5]}}
grid: {spacing: 1/16}
exact: {u: 100 + x + 10*y - 6*t}
initial: exact
boundary: {default: exact}
time: {end: 0.2}
scheme: {order: 3}
output: {every: 0.1, fields: [u, twice]}
"""

# Strong enough for the stepper to mark points and retry steps, which a checkpoint must carry.
BLAST = """\
model: euler
domain:
  x: [0, 1]
  y: [0, 1]
  solids:
    post: {circle: {center: [0.55, 0.5], radius: 0.15}}
grid: {spacing: 1/40}
initial: {rho: 1, u: 0, v: 0, p: "if((x - 0.25)^2 + (y - 0.4)^2 < 0.01, 1000, 1e-6)"}
boundary: {default: wall}
time: {end: 0.03}
scheme: {order: 3}
probes:
  gauge: {at: [0.3, 0.6], fields: [p]}
  post: {on: post}
output: {every: 0.01, checkpoint_every: 0.004, formats: [csv, vtk]}
"""


def results_in(folder):
    """The bytes of every file that does not hold timings."""
    timed = {"summary.json", "checkpoint.h5", "report.html", "selvage.manifest"}
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name not in timed}


def everything_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def untimed(summary):
    """A summary without what depends on how the run was carried out."""
    apart = {"seconds", "threads", "ranks", "resumed_from", "warnings"}
    return {key: value for key, value in summary.items() if key not in apart}
