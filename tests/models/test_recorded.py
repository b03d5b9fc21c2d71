"""Every example still gives the figures in recorded.json, so that drift shows.

Other tests say that the figures are right. After a deliberate change of the numerics, run
`RECORD=1 make test-long ONLY=recorded` and read the difference.
"""
import json
import os
from pathlib import Path

import pytest

from support.checks import arrays, long_run
from support.command import ROOT

pytestmark = long_run

FILE = Path(__file__).with_name("recorded.json")
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.yaml"))
STEPS = 60  # of a case without an exact solution; later, round-off may have grown
SLOW = ("benchmark", "bowl", "flame", "taylor-couette")  # they get as many, though they have one
SHARE = 1e-3
LARGE = {"rarefied-cylinder": 4, "sphere": 20, "taylor-green": 4}  # their steps


def measure(selvage, example):
    """The L1 errors; without an exact solution, each field's mean magnitude early in the run."""
    if "\nexact:" in selvage.path(example).read_text(encoding="utf-8") and example not in SLOW:
        errors = selvage.run(example, formats="[]")["errors"]
        return {f"error of {name}": norms["l1"] for name, norms in errors.items()}
    result = selvage.run(example, f"time.max_steps={LARGE.get(example, STEPS)}")
    return {"time": result["time"], **{name: abs(values).mean()
                                       for name, values in arrays(result).items()
                                       if name not in ("x", "y", "z")}}


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_gives_its_recorded_figures(selvage, example):
    figures, recorded = measure(selvage, example), json.loads(FILE.read_text())
    if os.environ.get("RECORD"):
        recorded[example] = {name: float(f"{value:.5g}") for name, value in figures.items()}
        lines = (f' "{name}": {json.dumps(recorded[name])}' for name in sorted(recorded))
        FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        pytest.skip("recorded")
    assert figures == pytest.approx(recorded[example], rel=SHARE, abs=1e-12)
