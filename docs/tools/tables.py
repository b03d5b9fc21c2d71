#!/usr/bin/env python3
"""Measures the tables of docs/accuracy.md, and rewrites each below its marker."""
import csv
import itertools
import json
import math
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("SELVAGE", ROOT / "build" / "selvage"))
NORMS = {"l1": "L¹", "l2": "L²", "linf": "L∞"}
Rows = Iterator[list[str]]


def call(verb: str, example: str, settings: tuple[str, ...], *flags: str) -> Any:
    sets = [word for text in settings if text for word in ("--set", text)]
    case = str(ROOT / "examples" / f"{example}.yaml")
    return json.loads(subprocess.check_output(
        [str(PROGRAM), verb, case, "--json", "--threads", "1", *sets, *flags],
        stderr=subprocess.DEVNULL))


def converge(example: str, levels: int, *settings: str) -> Any:
    return call("converge", example, settings, "--levels", str(levels))["levels"]


def run(example: str, *settings: str) -> Any:
    """The summary, with the columns of each frame."""
    with tempfile.TemporaryDirectory() as out:
        summary = call("run", example, ("output.formats=[csv]", *settings), "--out", out)
        for frame in summary["frames"]:
            with open(Path(out) / frame["csv"]) as file:
                frame["columns"] = {name: list(map(float, values))
                                    for name, *values in zip(*csv.reader(file))}
    return summary


def number(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-").replace("e+00", "")


def paper() -> Rows:
    yield ["example", "spacing", *(f"{norm} {who}" for norm in NORMS.values()
                                   for who in ("paper", "scaled", "classic"))]
    with open(Path(__file__).with_name("paper-errors.csv")) as file:
        printed = list(csv.DictReader(file))
    for (case, setting), group in itertools.groupby(printed, lambda r: (r["case"], r["setting"])):
        rows = list(group)
        field = "rho" if case == "example4" else "u"
        ours = [converge(case, len(rows), setting, f"scheme.weights={weights}")
                for weights in ("scaled", "classic")]
        name = f"{case.removeprefix('example')} {setting.partition('.')[2]}"
        for k, row in enumerate(rows):
            yield [name.strip() * (k == 0), row["spacing"],
                   *(number(value) for norm in NORMS for value in
                     (float(row[norm]), *(levels[k]["errors"][field][norm] for levels in ours)))]


def tableaux() -> Rows:
    yield ["integrator", "default CFL", "order at eps = 1", "L¹ at 1/160", "order at eps = 1e-8",
           "L¹ at 1/160"]
    for name in ("ars222 ssp2-222 ssp2-322 ssp2-332 ssp3-332 ars343 ars443 bpr353 ssp3-433 ark324 "
                 "ssprk3 ark436 rk4 ark548").split():
        scheme = f"scheme={{order: 5, integrator: {name}}}"
        cells = [f"`{name}`", f"{call('check', 'stiff-wave', (scheme,), '--no-plot')['cfl']:.2f}"]
        for eps in (1, 1e-8):
            if eps < 1 and name in ("ssprk3", "rk4"):
                cells += ["explicit", ""]
                continue
            last = converge("stiff-wave", 4, scheme, f"parameters.eps={eps}")[-1]
            cells += [f"{last['orders']['u']['l1']:.1f}", number(last["errors"]["u"]["l1"])]
        yield cells


def mirror() -> Rows:
    yield ["boundary", "spacing", "L¹ of ρ", "observed order", "seconds"]
    for condition, order in (("wall", 5), ("wall", 3), ("symmetry", 5)):
        levels = converge("supersonic-vortex", 3, f"boundary.default={condition}",
                          f"scheme.order={order}")
        for k, level in enumerate(levels):
            yield [f"`{condition}`, order {order}" * (k == 0), f"1/{1 / level['spacing']:.0f}",
                   number(level["errors"]["rho"]["l1"]),
                   f"{level['orders']['rho']['l1']:.1f}" if k else "", f"{level['seconds']:.2f}"]


def overshoot() -> Rows:
    yield ["order", "reconstruction", "Sod", "Lax"]
    lax = ("parameters={rho_l: 0.445, u_l: 0.698, p_l: 3.528, rho_r: 0.5, u_r: 0, p_r: 0.571}",
           "time.end=0.14")
    exact = (0.875, 0.445 + 2 * 1.304085 - 2 * 0.344568 - 0.5)  # from the plateaus' densities
    for order, kind in itertools.product((3, 5), ("component", "characteristic")):
        cells = [str(order), f"`{kind}`"]
        for settings, variation in zip(((), lax), exact):
            summary = run("shock-tube", f"scheme={{order: {order}, reconstruction: {kind}}}",
                          *settings)
            density = summary["frames"][-1]["columns"]["rho"]
            found = sum(abs(b - a) for a, b in itertools.pairwise(density))
            cells.append(f"{found / variation - 1:.1%}")
        yield cells


def detonation() -> Rows:
    yield ["points per half-reaction length", "speed", "peak pressure"]
    for points in (5, 10, 20, 40):
        frames = run("detonation", f"grid.spacing=1/{points}")["frames"][1:]
        fronts = [max(x for x, p in zip(frame["columns"]["x"], frame["columns"]["p"]) if p > 30)
                  for frame in frames]
        speed = 7 + (fronts[-1] - fronts[0]) / (frames[-1]["time"] - frames[0]["time"])
        peak = sum(max(frame["columns"]["p"]) for frame in frames) / len(frames)
        yield [str(points), f"{speed:.3f}", f"{peak:.2f}"]
    yield ["exact", f"{math.sqrt(1.8) * 6.80947463:.3f}", "75.79"]


def shocks() -> Rows:
    yield ["figure", "order 3", "order 5"]
    orders = [f"scheme.order={order}" for order in (3, 5)]
    yield ["`cold-blast`: tries per step",
           *(f"{run('cold-blast', order)['tries_per_step']:.2f}" for order in orders)]
    yield ["`closed-blast`: drift of the mass",
           *(f"{run('closed-blast', order)['totals']['rho']['drift']:.3%}" for order in orders)]
    halves = ("domain={x: [-3, 0.5], y: [-4, 4], solids: {cylinder: {where: x^2 + y^2 < 1 and "
              "x <= 0}, lee: {where: x^2 + y^2 < 1 and x >= 0}}}", "boundary.lee=wall",
              "grid.spacing=1/40", "time.end=8")
    for kind in ("component", "characteristic"):
        runs = (run("cylinder", order, f"scheme.reconstruction={kind}", *halves)
                for order in orders)
        yield [f"`cylinder`, spacing 1/40, t = 8, `{kind}`: windward nodes at high order",
               *(f"{1 - each['boundaries']['cylinder']['fallback_share']:.0%}" for each in runs)]


def main() -> None:
    page = ROOT / "docs" / "accuracy.md"
    tables: list[Callable[[], Rows]] = [paper, tableaux, mirror, overshoot, detonation, shocks]
    for table in tables:
        header, *rows = table()
        rule = ["---"] * len(header)
        lines = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
        marker = f"<!-- table: {table.__name__} -->\n"
        page.write_text(re.sub(marker + r"(\|.*\n)*", marker + lines, page.read_text()))
        print(lines, flush=True)


if __name__ == "__main__":
    main()
