"""The tables of docs/examples.md."""
from typing import Any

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


def depth_behind_the_bore() -> str:
    columns = run("dam-break")["frames"][-1]["columns"]
    depths = [h for x, h in zip(columns["x"], columns["h"]) if -2 < x < 5]
    return f"{sum(depths) / len(depths):.4f} m"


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
         depth_behind_the_bore()),
        ("lake-at-rest", "shallow-water", "a level surface beside an island and over a step",
         errors("lake-at-rest", "hu")),
        ("bowl", "shallow-water", "Thacker's water that circles in a bowl", errors("bowl", "h", 2)),
        ("manning", "shallow-water", "Manning's normal depth, once a flood wave has left",
         errors("manning", "h")),
        ("jin-xin", "jin-xin", "its travelling wave", errors("jin-xin", "u", 3)),
        ("broadwell", "broadwell", "the shock profile, which a sudden start only tends to",
         errors("broadwell", "rho")),
        ("traffic", "aw-rascle-zhang", "the scalar law of its stiff limit, with a shock",
         errors("traffic", "rho", 2)),
        ("manufactured", "euler", "a manufactured solution between an ellipse and a circle",
         errors("manufactured", "rho", 2)),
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
