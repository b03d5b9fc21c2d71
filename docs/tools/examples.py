"""The tables of docs/examples.md."""
from typing import Any

import numpy as np

from measure import Rows, converge, number, run


def errors(example: str, quantity: str, grids: int = 1) -> str:
    levels = converge(example, grids) if grids > 1 else [run(example)]
    norms = levels[0]["errors"][quantity]
    text = f"{quantity}: L¹ {number(norms['l1'])}, L∞ {number(norms['linf'])}"
    if grids == 1:
        return text
    return f"{text}; order {levels[-1]['orders'][quantity]['l1']:.1f} ({grids} grids)"


def front(frame: Any) -> float:
    return float(max(x for x, p in zip(frame["columns"]["x"], frame["columns"]["p"]) if p > 10))


def plane_detonation() -> str:
    frames = run("obstacles", "domain={x: [0, 30]}", "grid.spacing=1/100", "time.end=3.3",
                 "output.every=0.3", "boundary={default: copy}")["frames"]
    return f"{(front(frames[-1]) - front(frames[1])) / 3:.3f}"


def couette() -> str:
    summary = run("taylor-couette")
    return (f"u: L∞ {number(summary['errors']['u']['linf'])}; "
            f"torque {summary['probes']['load']['torque']:.5f}")


def friction() -> str:
    columns = run("flat-plate")["frames"][-1]["columns"]
    count = len(set(columns["x"]))
    values = np.interp([0.4, 0.8, 1.2], columns["x"][:count], columns["friction"][:count])
    return ", ".join(f"{value:.3f}" for value in values)


def strouhal() -> str:
    """From the last five periods of the lift."""
    load = run("vortex-street", "output={formats: [], fields: [p]}")["series"]["load"]
    t, lift = np.array(load["t"]), np.array(load["force_y"])
    rises = t[1:][(lift[:-1] < 0) & (lift[1:] >= 0)]
    drag = 2 * np.array(load["force_x"])[t > rises[-6]].mean()
    return f"{5 / (rises[-1] - rises[-6]):.4f}; mean drag coefficient {drag:.2f}"


def sedov() -> str:
    columns = run("sedov")["frames"][-1]["columns"]
    radius = max(x for x, rho in zip(columns["x"], columns["rho"]) if rho > 2)
    return f"{radius:.4f}; {columns['p'][0]:.4f}"


def sphere() -> str:
    """Along the grid line nearest to the axis. The shock is where the pressure is half way up."""
    columns = run("sphere")["frames"][-1]["columns"]
    count = int(np.argmax(np.diff(columns["x"]) < 0)) + 1
    x, p = np.array(columns["x"][:count]), np.array(columns["p"][:count])
    return f"{p.max():.2f}; {-1 - np.interp((1 + 31 / 3) / 2, np.maximum.accumulate(p), x):.3f}"


def cone() -> str:
    probes = run("cone")["probes"]
    return f"{probes['gauge']['p']:.4f} beside the cone; {probes['load']['drag']:.4f}"


def taylor_green() -> str:
    """From the fall of the mean kinetic energy between frames."""
    frames = run("taylor-green")["frames"]
    t = np.array([frame["time"] for frame in frames])
    rates = -np.diff([np.mean(frame["columns"]["kinetic"]) for frame in frames]) / np.diff(t)
    peak = rates.argmax()
    return f"{rates[peak]:.4f} near t = {(t[peak] + t[peak + 1]) / 2:.2f}"


def between(example: str, quantity: str, start: float, end: float) -> str:
    columns = run(example)["frames"][-1]["columns"]
    values = [value for x, value in zip(columns["x"], columns[quantity]) if start < x < end]
    return f"{np.mean(values):.4f}"


def rarefied_tube() -> str:
    columns = run("rarefied-tube", "parameters.tau=1e-10")["frames"][-1]["columns"]
    return f"{errors('rarefied-tube', 'rho')}; {np.interp(0.6, columns['x'], columns['p']):.4f}"


def heat_flow() -> str:
    flows = (-run("plates", f"parameters.tau={tau}")["probes"]["middle"]["q_x"]
             for tau in (1e6, 1, 0.1, 0.01))
    return ", ".join(f"{flow:.4f}" for flow in flows)


def examples() -> Rows:
    yield ["example", "model", "checked against", "measured"]
    for example, model, known, measured in (
        ("advection", "advection", "a Gaussian hill after one turn", errors("advection", "u", 2)),
        ("burgers", "burgers", "a fan, and a shock at √(2t)", errors("burgers", "u")),
        ("acoustics", "acoustics", "a mode of a square room, turned against the grid",
         errors("acoustics", "p", 2)),
        ("sound-layer", "acoustics", "the echoes of a layer", errors("sound-layer", "p", 2)),
        ("two-gas-tube", "two-gas", "the Riemann solution", errors("two-gas-tube", "p", 2)),
        ("wood-sound", "baer-nunziato", "Wood's speed, with an amplitude of 1 Pa",
         errors("wood-sound", "p1")),
        ("dam-break", "shallow-water", "Stoker's depth behind the bore, 1.4538 m",
         between("dam-break", "h", -2, 5) + " m"),
        ("lake-at-rest", "shallow-water", "a level surface beside an island and over a step",
         errors("lake-at-rest", "hu")),
        ("bowl", "shallow-water", "Thacker's water that circles in a bowl", errors("bowl", "h", 2)),
        ("manning", "shallow-water", "Manning's normal depth, once a flood wave has left",
         errors("manning", "h")),
        ("relativistic-blast", "relativistic-euler", "the pressure of 1.448 behind the shock",
         between("relativistic-blast", "p", 0.6, 0.75)),
        ("brio-wu", "mhd", "the pressure of 0.516 on both sides of the contact",
         between("brio-wu", "p", 0.51, 0.63)),
        ("jin-xin", "jin-xin", "its travelling wave", errors("jin-xin", "u", 3)),
        ("broadwell", "broadwell", "the shock profile, which a sudden start only tends to",
         errors("broadwell", "rho")),
        ("rarefied-tube", "bgk", "free molecules; and at τ = 1e-10, Sod's pressure of 0.2729",
         rarefied_tube()),
        ("plates", "bgk", "the heat flux at τ = 1e6, 1, 0.1 and 0.01: 0.2196 for free molecules, "
         "and Fourier's 0.93 τ", heat_flow()),
        ("rarefied-cylinder", "bgk", "the free-molecular drag of 4.666",
         f"{run('rarefied-cylinder')['probes']['load']['force_x']:.3f}"),
        ("traffic", "aw-rascle-zhang", "the scalar law of its stiff limit, with a shock",
         errors("traffic", "rho", 2)),
        ("manufactured", "euler", "a manufactured solution between an ellipse and a circle",
         errors("manufactured", "rho", 2)),
        ("plume", "convection-diffusion", "a spreading puff, with its slope given on a post",
         errors("plume", "u", 3)),
        ("viscous-shock", "navier-stokes", "Becker's profile", errors("viscous-shock", "rho", 3)),
        ("taylor-couette", "navier-stokes", "the steady flow, and its torque of -0.33510",
         couette()),
        ("flat-plate", "navier-stokes", "Blasius's friction of 0.664, at x = 0.4, 0.8 and 1.2",
         friction()),
        ("vortex-street", "navier-stokes", "the Strouhal number of a free stream, 0.164",
         strouhal()),
        ("taylor-green", "navier-stokes", "the peak dissipation, about 0.0128 near t = 9",
         taylor_green()),
        ("flame", "reactive-navier-stokes", "T + 4 Y = 5, which holds at constant pressure",
         errors("flame", "balance")),
        ("sedov", "euler", "Sedov's shock at the radius 1, and his central pressure of 0.0487",
         sedov()),
        ("cone", "euler", "Taylor and Maccoll's pressure of 1.3740, and its drag of 0.0365",
         cone()),
        ("sphere", "euler", "the stagnation pressure of 12.06, and Billig's stand-off of 0.205",
         sphere()),
        ("diamond", "euler", "shock-expansion theory, with probes of pressure and force",
         "see below"),
        ("obstacles", "reactive-euler", "without its bodies, the jump conditions' speed of 8.409",
         plane_detonation()),
    ):
        yield [f"`{example}`", f"`{model}`", known, measured]


def drag() -> Rows:
    yield ["spacing", "pressure at the gauge", "drag"]
    for spacing in ("1/40", "1/80"):
        probes = run("diamond", f"grid.spacing={spacing}")["probes"]
        yield [spacing, f"{probes['gauge']['p']:.3f}", f"{probes['forces']['drag']:.3f}"]
