"""Follows docs/tutorial.md, and checks what it says will happen."""
import json
import math
import re
import shlex

import pytest

from support.checks import long_run
from support.command import ROOT, Results

pytestmark = long_run


def test_the_tutorial(selvage):
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    printed = {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S):
        if language == "yaml":
            (selvage.scratch / re.match(r"# (\S+)\n", block)[1]).write_text(block, encoding="utf-8")
            continue
        for command in block.splitlines():
            program, *words = shlex.split(command)
            assert program == "selvage"
            done = selvage(*words)
            assert "warning" not in done.stderr
            printed[words[0]] = done.stdout

    assert "-330" in printed["check"] and "370" in printed["check"]
    for name in ("valve/report.html", "valve-pressure.png", "friction.png",
                 "fifth/convergence.png"):
        assert (selvage.scratch / name).stat().st_size > 10000

    mach = (20 / 350 + math.sqrt((20 / 350)**2 + 4)) / 2
    pressure = Results(selvage.scratch / "smooth-pipe")["probes"]["valve"]["bar"]
    assert pressure == pytest.approx(49 * mach**2, abs=0.002)
    assert f"{pressure:.2f} bar" in page and f"{pressure:.2f}" in printed["run"]

    for folder, least, most in [("third", 2.7, 3.6), ("fifth", 4.7, 5.4)]:
        study = json.loads((selvage.scratch / folder / "convergence.json").read_text())
        for orders in study["levels"][-1]["orders"].values():
            assert least < orders["l1"] < most
