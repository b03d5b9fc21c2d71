#!/usr/bin/env python3
"""Measures the tables and the README's figures, and rewrites each below its marker."""
import csv
import itertools
import math
import re
import sys
from pathlib import Path
from typing import Callable

from examples import drag, examples
from measure import NORMS, ROOT, Rows, call, converge, number, run


def paper() -> Rows:
    weights = {"scaled": "", "linear": "scheme.reconstruction=characteristic",
               "classic": "scheme.reconstruction=characteristic"}
    yield ["example", "spacing", *(f"{norm} {who}" for norm in NORMS.values()
                                   for who in ("paper", *weights))]
    with open(Path(__file__).with_name("paper-errors.csv")) as file:
        printed = list(csv.DictReader(file))
    for (case, setting), group in itertools.groupby(printed, lambda r: (r["case"], r["setting"])):
        rows = list(group)
        field = "rho" if case == "example4" else "u"
        ours = [converge(case, len(rows), setting, f"scheme.weights={name}", reconstruction)
                for name, reconstruction in weights.items()]
        name = f"{case.removeprefix('example')} {setting.partition('.')[2]}"
        for k, row in enumerate(rows):
            yield [name.strip() * (k == 0), row["spacing"],
                   *(number(value) for norm in NORMS for value in
                     (float(row[norm]), *(levels[k]["errors"][field][norm] for levels in ours)))]


def tableaux() -> Rows:
    yield ["integrator", "default CFL", "order at eps = 1", "L¹ at 1/160", "order at eps = 1e-8",
           "L¹ at 1/160"]
    for name in ("ars222 ssp2-222 ssp2-322 ssp2-332 ssp3-332 ars343 ars443 bpr353 ssp3-433 ark324 "
                 "ssprk3 ark436 rk4 ssprk54 ark548").split():
        scheme = f"scheme={{order: 5, integrator: {name}}}"
        cells = [f"`{name}`", f"{call('check', 'stiff-wave', (scheme,), '--no-plot')['cfl']:.2f}"]
        for eps in (1, 1e-8):
            if eps < 1 and name in ("ssprk3", "rk4", "ssprk54"):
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
    for order, kind in itertools.product((3, 5), ("hybrid", "component", "characteristic")):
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
           *(number(abs(run("closed-blast", order)["totals"]["rho"]["drift"])) for order in orders)]
    halves = ("domain={x: [-3, 0.5], y: [-4, 4], solids: {cylinder: {where: x^2 + y^2 < 1 and "
              "x <= 0}, lee: {where: x^2 + y^2 < 1 and x >= 0}}}", "boundary.lee=wall",
              "grid.spacing=1/20", "time.end=8")
    runs = (run("cylinder", order, *halves) for order in orders)
    yield ["`cylinder`, spacing 1/20, t = 8: windward nodes at high order",
           *(f"{1 - each['boundaries']['cylinder']['fallback_share']:.0%}" for each in runs)]


def cell(page: str, row: str, column: int, below: int = 0) -> str:
    """From the table row that starts with `row`, or from one further down."""
    lines = (ROOT / "docs" / page).read_text().splitlines()
    first = next(k for k, line in enumerate(lines) if line.startswith(f"| {row} |"))
    return lines[first + below].split("|")[1 + column].strip()


def headlines() -> Rows:
    """Copied from the manual's tables, so that the two cannot disagree."""
    yield ["what", "measured"]
    for name, row, below in (("wall", "`wall`, order 5", 0), ("mirror", "`symmetry`, order 5", 2)):
        error, seconds = (cell("accuracy.md", row, column, below) for column in (2, 4))
        yield [f"[flow between curved walls](docs/accuracy.md#a-wall-against-a-mirror), our {name}",
               f"error {error} in {seconds} s"]
    for row in ("Lax's shock tube", "a vortex", "a 2D Riemann problem", "a detonation"):
        yield [f"[time to a given error](docs/performance.md), {row}",
               f"{cell('performance.md', row, 4)} times shorter than with component-wise WENO"]
    yield ["[smooth fifth-order Euler on one AVX-512 core](docs/performance.md#cost-per-point)",
           f"{cell('performance.md', 'benchmark', 2)} times as fast as a plain C solver"]


PAGES: dict[str, list[Callable[[], Rows]]] = {
    "docs/accuracy.md": [paper, tableaux, mirror, overshoot, detonation, shocks],
    "docs/examples.md": [examples, drag],
    "README.md": [headlines]}


def main(wanted: list[str]) -> None:
    """Without names, takes every table."""
    for name, tables in PAGES.items():
        for table in (table for table in tables if not wanted or table.__name__ in wanted):
            header, *rows = table()
            rule = ["---"] * len(header)
            lines = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
            marker, page = f"<!-- table: {table.__name__} -->\n", ROOT / name
            text, count = re.subn(marker + r"(\|.*\n)*", marker + lines, page.read_text())
            if count != 1:
                raise SystemExit(f"{name} needs one {marker}")
            page.write_text(text)
            print(lines, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
