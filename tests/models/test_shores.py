"""Wetting and drying, against exact solutions and the balance of mass."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run
from support.command import ROOT

G = 9.81
BAY = ROOT / "examples" / "bay" / "bay.yaml"
ROUND = "domain.solids={rim: {where: x^2 + y^2 > 1.3^2}}"


def keeps_its_water(result):
    return result["fields"]["h"]["min"] >= 0 and abs(result["totals"]["h"]["drift"]) < 1e-12


@pytest.mark.parametrize("scheme", ["{order: 3}", "{order: 5}"])
def test_a_dam_break_onto_dry_ground_follows_ritters_solution(selvage, scheme):
    result = selvage.run("dam-break", "parameters.shallow=0", "time.end=1", f"scheme={scheme}")
    frame, c = arrays(result), math.sqrt(2 * G)
    depth = np.clip(2 * c - frame["x"], 0, 3 * c) ** 2 / (9 * G)
    assert abs(frame["h"] - depth).sum() < 5e-3 * depth.sum()
    assert frame["u"].max() < 2 * c and keeps_its_water(result)
    assert result["steps"] * result["tries_per_step"] < 1.1 * 2 * c / (0.4 * 0.05)


@long_run
def test_water_circles_in_a_bowl_as_thacker_found(selvage):
    coarse, fine = (selvage.run("bowl", f"grid.points={points}") for points in (30, 60))
    assert fine["errors"]["h"]["l1"] < min(4e-4, coarse["errors"]["h"]["l1"] / 2.8)
    assert keeps_its_water(fine) and fine["tries_per_step"] < 1.05


def test_a_shore_that_runs_along_a_curved_wall_keeps_the_mass(selvage):
    result = selvage.run("bowl", "grid.points=48", ROUND)
    assert abs(result["totals"]["h"]["drift"]) < 1e-9 and result["fields"]["h"]["min"] >= 0
    assert result["tries_per_step"] < 1.2


@long_run
@pytest.mark.parametrize("settings", [[], [ROUND], ["boundary.default=outflow"]])
def test_a_lake_with_a_shore_stays_at_rest(selvage, settings):
    level = "0.25" if "outflow" in str(settings) else "0.03"
    exact = f"exact={{level: max({level}, bed), hu: 0, hv: 0}}"
    result = selvage.run("bowl", "grid.points=32", exact, *settings)
    assert max(norms["linf"] for norms in result["errors"].values()) < 1e-13


def test_a_dry_channel_takes_in_its_discharge_and_settles(selvage):
    settings = ["initial={h: 0, hu: 0}", "boundary.right=[hu = h^(5/3)*sqrt(slope)/manning]",
                "output.times=[200]", "time.end=9000"]
    result = selvage.run("manning", *settings)
    assert arrays(result, 1)["h"].sum() * 10 == pytest.approx(2 * 200, rel=0.01)
    assert result["errors"]["h"]["linf"] < 1e-6 and result["tries_per_step"] < 1.05


@long_run
def test_a_film_slides_down_a_slope_at_mannings_speed(selvage):
    """It is a thousandth as deep as the bed falls from point to point."""
    result = selvage.run("manning", "parameters={manning: 0.03, slope: 0.1, discharge: 1e-4, "
                         "normal_depth: (manning*discharge/sqrt(slope))^(3/5)}", "initial=exact",
                         "boundary={default: periodic}", "time.end=600", "output=")
    assert result["errors"]["hu"]["linf"] < 1e-4 * 1e-4 and keeps_its_water(result)


@long_run
def test_a_wave_floods_a_bay_that_was_at_rest(selvage):
    result = selvage.run(BAY, "grid.spacing=40", "time.end=240")
    start, before, flood = (arrays(result, index) for index in (0, 1, -1))
    ashore = start["x"] > 413800
    assert abs(before["level"] - start["level"])[ashore].max() < 1e-9
    assert flood["level"][(flood["h"] > 0.01) & (start["h"] == 0)].max() > 3
    assert result["fields"]["h"]["min"] >= 0 and result["tries_per_step"] < 1.1
