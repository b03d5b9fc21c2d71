"""Kernels that loop over a family, against exact solutions and against the written-out form."""
import numpy as np
import pytest

from support.checks import arrays, long_run, observed_order

BEAMS = """
model:
  parameters: {count: 20}
  indices: {k: count}
  define:
    angle(k): 2*pi*(k + 0.3)/count
    wave(k): 2 + sin(2*(x - cos(angle(k))*t) + 1.5*(y - sin(angle(k))*t) + k)
    mix: sum(k, (1 + k/count)*f(k))/count
  equations:
    f(k):
      flux_x: cos(angle(k))*f(k)
      flux_y: sin(angle(k))*f(k)
  fields: [mix]
domain:
  x: [-1, 1]
  y: [-1, 1]
  solids:
    post: {circle: {center: [0.03, -0.02], radius: 0.43}}
grid: {spacing: 1/16}
exact: {f(k): wave(k)}
initial: exact
boundary:
  default: exact
  post: ["f(k) = wave(k)"]
time: {end: 0.1, step: dx/32}
"""

# Neighbours exchange, pairs annihilate through a sum, and all feed a variable that acts back.
LADDER = """
model:
  parameters: {count: 18, rate: 300}
  indices: {k: count}
  define:
    total: sum(k, f(k))/count
    above(k): if(k < count - 1, f(k + 1) - f(k), 0)
    below(k): if(k > 0, f(k - 1) - f(k), 0)
  equations:
    f(k):
      flux: (k - 7)/10*f(k)
      source: rate*(above(k) + 2*below(k) - total*f(k) + heat*(1 + k)/count)
    heat: {flux: heat/3, source: rate*(total^2 - heat^3)}
  fields: [total]
domain: {x: [0, 1]}
grid: {points: 64}
initial: {f(k): 1 + sin(2*pi*x + k)/2, heat: 1}
boundary: {default: periodic}
time: {end: 0.02, step: 0.002}
output: {fields: [f, heat]}
"""

# Each member turns, and spreads or gathers at a rate that changes sign. Only the sides feed it.
SWIRL = """
model:
  indices: {k: 3}
  define:
    rate(k): (k - 0.8)*cos(8*t)
    shrink(k): exp(-(k - 0.8)*sin(8*t)/8)
    turn(k): 1 - 0.7*k
    along(k): shrink(k)*(x*cos(turn(k)*t) + y*sin(turn(k)*t))
    across(k): shrink(k)*(y*cos(turn(k)*t) - x*sin(turn(k)*t))
    wave(k): shrink(k)^2*(2 + sin(2*along(k) + 1.5*across(k) + k))
  equations:
    f(k):
      flux_x: (rate(k)*x - turn(k)*y)*f(k)
      flux_y: (rate(k)*y + turn(k)*x)*f(k)
  fields: [f]
domain: {x: [-1, 1], y: [-1, 1]}
grid: {spacing: 1/12}
exact: {f(k): wave(k)}
initial: exact
boundary: {default: ["f(k) = wave(k)"]}
time: {end: 0.3, step: dx/32}
"""

BURGERS = """
model:
  parameters: {count: 3, left: 1, right: 1}
  indices: {k: count}
  equations:
    f(k): {flux: (k + 2)/4*f(k)^2/2}
  fields: [f]
domain: {x: [0, 1]}
grid: {points: 100}
initial: {f(k): right}
boundary: {left: ["f(k) = left"], right: outflow}
time: {end: 0.4}
"""

# Each member hops to the next round a ring, and is scattered into all. `hop` turns a mode along the
# ring at a complex rate, so without scattering any such mode that travels is a solution.
RING = """
model:
  parameters: {count: 20, hop: 0, scatter: 0, spread: 0, front: 0, pulse: 0}
  indices: {k: count}
  define:
    angle: 2*pi/count
    mean: sum(k, f(k))/count
    speed(k): 1 - spread*k/count
    wave(k): >-
      2 + exp((hop*(cos(angle) - 1) - scatter)*t)
      *sin(6*(x - speed(k)*t) + k*angle - hop*sin(angle)*t)
  equations:
    f(k):
      flux: speed(k)*f(k)
      source: >-
        hop*(f(if(k > 0, k, count) - 1) - f(k)) + scatter*(mean - f(k))
        + front*f(k)*(1 - f(k))*(f(k) - 1/2)
  fields: [f]
domain: {x: [0, 1]}
grid: {points: 160}
exact: {f(k): wave(k)}
initial: exact
boundary: {default: ["f(k) = wave(k) + if(0.01 < t < 0.0101, pulse, 0)"]}
time: {end: 0.1}
"""


def worst_error(level, norm="l1"):
    return max(norms[norm] for norms in level["errors"].values())


@long_run
@pytest.mark.parametrize("order, least", [(5, 4.3), (3, 2.6)])
def test_members_keep_a_high_order_at_sides_and_curved_walls(selvage, order, least):
    levels = selvage.converge(BEAMS, 2, f"scheme.order={order}")
    assert min(observed_order(levels, f"f({k})") for k in range(20)) > least


@long_run
def test_no_noise_grows_where_members_graze_a_wall(selvage):
    result = selvage.run(BEAMS, "time={end: 10}", formats="[]")
    assert max(norms["linf"] for norms in result["errors"].values()) < 1e-3


def test_members_cross_a_box_with_a_ball(selvage):
    space = ("domain={x: [-1, 1], y: [-1, 1], z: [-1, 1], "
             "solids: {post: {sphere: {center: [0.03, -0.02, 0], radius: 0.5}}}}")
    result = selvage.run(BEAMS.replace("+ k)", "+ z - t/2 + k)"), space,
                         "model.equations.f(k).flux_z=f(k)/2", "parameters.count=2",
                         "time={end: 0.03, step: dx/8}")
    assert worst_error(result) < 2e-6


@long_run
def test_a_band_and_sums_give_what_the_written_out_source_gives(selvage):
    looped = selvage.run(LADDER, "parameters.count=17")
    # A bound asks for the written-out form.
    written = selvage.run(LADDER, "parameters.count=17", "model.bounds={heat: [0, null]}")
    assert list(looped["totals"]) == ["f", "heat"] and len(written["totals"]) == 18
    for name, values in arrays(written).items():
        assert arrays(looped)[name] == pytest.approx(values, abs=2e-6), name


def test_thousands_of_members_solve_a_stiff_band_and_sum(selvage):
    """One backward Euler step of a uniform state must meet its own equation."""
    count, h = 2000, 300 * 0.002
    result = selvage.run(LADDER, f"parameters.count={count}", "grid.points=8",
                         "model.equations.f(k).flux=f(k)", "time.end=0.002",
                         "initial={f(k): 1 + sin(k)/2, heat: 1}",
                         "scheme.integrator={explicit: {a: [[], [1]], b: [1, 0]}, "
                         "implicit: {a: [[], [0, 1]], b: [0, 1]}}")
    frame, k = arrays(result), np.arange(count)
    f, heat = np.array([frame[f"f({n})"][0] for n in k]), frame["heat"][0]
    above, below = np.diff(f, append=f[-1]), -np.diff(f, prepend=f[0])
    source = above + 2 * below - f.mean() * f + heat * (1 + k) / count
    assert f - h * source == pytest.approx(1 + np.sin(k) / 2, abs=1e-11)
    assert heat - h * (f.mean()**2 - heat**3) == pytest.approx(1, abs=1e-11)


def test_the_bits_are_the_same_on_threads_and_ranks_and_after_a_restart(selvage):
    small = ("parameters={count: 8, top: 4.5, tau: 0.1}", "grid.spacing=1/12",
             "output.fields=[rho, T, 'f(2, 5)']")
    alone = selvage.run("rarefied-cylinder", *small, "time.max_steps=6", threads=1)
    shared = selvage.run("rarefied-cylinder", *small, "time.max_steps=3", ranks=3)
    shared = selvage.resume(shared.folder, "time.max_steps=6", threads=2)
    assert shared.frame() == alone.frame()
    assert shared["probes"] == alone["probes"] and shared["totals"] == alone["totals"]


def test_speeds_that_vary_and_change_sign_keep_a_high_order(selvage):
    levels = selvage.converge(SWIRL, 2)
    for norm in "l1", "linf":
        assert min(observed_order(levels, f"f({k})", norm) for k in range(3)) > 4.3, norm


def test_speeds_that_vary_give_the_same_bits_on_two_ranks(selvage):
    alone = selvage.run(SWIRL, "time={end: 0.3}", threads=1)
    shared = selvage.run(SWIRL, "time={end: 0.3}", ranks=2)
    assert shared.frame() == alone.frame() and shared["totals"] == alone["totals"]


@pytest.mark.parametrize("left, right, at_side", [(1, 0, 1), (1, -0.5, 1), (0.5, -1, -1),
                                                  (-1, 1, 0)])
def test_a_nonlinear_member_crosses_a_side_as_its_riemann_problem_says(selvage, left, right,
                                                                       at_side):
    """Shocks that come in or stay out, and a fan that is sonic at the side."""
    result = selvage.run(BURGERS, f"parameters.left={left}", f"parameters.right={right}")
    gain = 0.4 * (2 + 3 + 4) / 4 * (at_side**2 - right**2) / 2
    assert result["totals"]["f"]["final"] == pytest.approx(3 * right + gain, abs=1e-8)
    values = arrays(result)["f(2)"]
    assert min(at_side, right) - 0.01 < values.min() and values.max() < max(at_side, right) + 0.01


def test_a_shock_enters_with_little_undershoot(selvage):
    result = selvage.run(BURGERS, "parameters.right=0", "time.end=0.007")
    assert arrays(result)["f(2)"].min() > -0.005


@long_run
def test_a_nonlinear_flux_gives_what_the_written_out_one_gives(selvage):
    wave = ("initial={f(k): 1 + sin(pi*x)^8/2}", "time={end: 0.1, step: 0.002}")
    looped = selvage.run(BURGERS, *wave)
    written = selvage.run(BURGERS, *wave, "boundary.left=[f(0) = 1, f(1) = 1, f(2) = 1]")
    assert len(looped["totals"]) == 1 and len(written["totals"]) == 3
    for name, values in arrays(written).items():
        assert arrays(looped)[name] == pytest.approx(values, abs=2e-5), name


@pytest.mark.parametrize("rates", ["{hop: 3000}", "{scatter: 300}"])
def test_a_source_that_is_faster_than_the_step_is_followed(selvage, rates):
    fast = (f"parameters={rates}", "grid.points=40", "time.end=0.01")
    assert worst_error(selvage.run(RING, *fast, "time.tolerance=off")) > 1e-2
    assert worst_error(selvage.run(RING, *fast)) < 1e-3  # the tolerance


@pytest.mark.parametrize("parameters", ["{spread: 1.5}", "{hop: 5, scatter: 1}"])
def test_data_that_change_in_time_keep_the_order_beside_the_boundary(selvage, parameters):
    levels = selvage.converge(RING, 2, f"parameters={parameters}", "grid.points=320", threads=1)
    coarse, fine = (worst_error(level, "linf") for level in levels)
    assert coarse / fine > 2**2.9


def test_a_pulse_within_one_step_comes_in(selvage):
    result = selvage.run(RING, "parameters.pulse=100", "grid.points=40", "time.end=0.03")
    assert result["totals"]["f"]["final"] == pytest.approx(20 * (2 + 100 * 1e-4), abs=1e-6)


def test_a_front_that_is_not_resolved_gets_a_warning(selvage):
    result = selvage.run(RING, "parameters.front=1000", "grid.points=40", "time.end=0.05",
                         "initial={f(k): 'if(x < 0.5, 0, 1)'}", "boundary.default=outflow")
    assert "is not resolved" in str(result["warnings"])
