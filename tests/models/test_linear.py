"""The examples of advection and acoustics, against their exact solutions."""
from support.checks import long_run

pytestmark = long_run


def test_a_hill_comes_round_at_high_order(selvage):
    levels = selvage.converge("advection", 2)
    assert levels[0]["errors"]["u"]["linf"] < 5e-3
    assert levels[1]["orders"]["u"]["l1"] > 4


def test_a_standing_wave_in_a_turned_room_converges(selvage):
    levels = selvage.converge("acoustics", 2)
    for name in "puv":
        assert levels[0]["errors"][name]["linf"] < 1e-3
        assert levels[1]["orders"][name]["l1"] > 2.8
