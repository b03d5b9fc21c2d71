"""Mistakes that show only along the third axis, all refused before a kernel is compiled."""
import pytest

SOUND = """
model:
  equations:
    p: {flux_x: u, flux_y: v, flux_z: w}
    u: {flux_x: p}
    v: {flux_y: p}
    w: {flux_z: p}
domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
grid: {spacing: 1/8}
initial: {p: 1, u: 0, v: 0, w: 0}
boundary: {default: copy}
time: {end: 1}
"""


def waves(speed):
    return f"model.waves=[{{speed: -{speed}}}, {{speed: 0}}, {{speed: 0}}, {{speed: {speed}}}]"


@pytest.mark.parametrize("settings, words", [
    (["model.equations.w.flux_z=-p"], ["not hyperbolic", "along (0, 0, 1)", ", z = "]),
    (["model.equations.u.flux_z=-9*p"], ["not hyperbolic", "along (0.48, -0.64, 0.6)"]),
    ([waves("sqrt(n_x^2 + n_y^2)")], ["disagree with the flux", "along (0, 0, 1)"]),
    ([waves("(sqrt(n_x^2 + n_y^2) + abs(n_z))")], ["disagree", "along (0.48, -0.64, 0.6)"]),
    (["steady={p: 1 + z^2, u: 0, v: 0, w: 0}"], ["no steady solution", "z = 0.9375", "'w'"]),
], ids=["axis", "oblique", "closed-axis", "closed-oblique", "steady"])
def test_the_message_names_the_place_and_the_direction(selvage, settings, words):
    message = selvage.refusal(SOUND, *settings)
    assert [word for word in words if word not in message] == [], message
