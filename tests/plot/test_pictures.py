"""Pixels against known fields."""
import numpy as np
import pytest

from picture import BLUE, ORANGE, PAPER, STONE, Picture

X, Y = (0, 3), (-1, 1)


def clearance(picture):
    """The distance of each pixel from the solids of PLANE; negative inside them."""
    post = np.hypot(picture.x - 1, picture.y - 0.25) - 0.43
    ramp = (picture.y + 1 - 0.7 * (picture.x - 2)) / np.hypot(1, 0.7)
    return np.minimum(post, ramp)


def assert_follows(picture, color, function, span, tolerance):
    """The pixels of a colour lie on a graph, and cover a share `span` of the panel's width."""
    drawn = picture.has(color, 60)
    assert drawn.any(axis=0).mean() > span
    assert np.abs(picture.y - function(picture.x))[drawn].max() < tolerance


@pytest.mark.parametrize("formats", ["[vtk]", "[csv]"])
def test_a_map_shows_each_value_up_to_the_true_outline(plane, plot, formats):
    picture = Picture(plot(plane(formats=formats), "--field", "a", "--range", "-2,5"), X, Y)
    assert picture.pixel[0] == pytest.approx(picture.pixel[1], rel=0.003)
    distance = clearance(picture) / picture.pixel[0]
    errors = picture.values(-2, 5) - (picture.x + 2 * picture.y)
    assert np.abs(errors[distance > 2.5]).max() < 7 / 256
    assert picture.has(STONE)[distance < -1.5].all()


def test_a_run_draws_what_the_command_draws(plane, plot):
    folder = plane(formats="[vtk, png]")
    assert plot(folder).read_bytes() == (folder / "frame-0000.png").read_bytes()


def test_a_formula_in_a_window_on_a_logarithmic_scale(plane, plot):
    path = plot(plane(), "--field", "exp(a - x)", "--window", "2,3,0,1", "--scale", "log",
                "--range", "0.5,10")
    picture = Picture(path, (2, 3), (0, 1))
    assert np.abs(picture.values(np.log(0.5), np.log(10)) - 2 * picture.y).max() < 0.02


def test_a_signed_field_is_white_at_zero(plane, plot):
    picture = Picture(plot(plane(), "--field", "a"), X, Y)
    a, red, blue = picture.x + 2 * picture.y, picture.panel[..., 0], picture.panel[..., 2]
    fluid = clearance(picture) > 0.02
    assert picture.has(PAPER, 16)[fluid & (np.abs(a) < 0.02)].all()
    assert (red > blue)[fluid & (a > 0.2)].all() and (red < blue)[fluid & (a < -0.2)].all()


def test_contours_lie_at_their_levels(plane, plot):
    path = plot(plane(), "--field", "b", "--levels", "2", "--range", "0,0.4")
    picture = Picture(path, X, Y)
    drawn = ~picture.has(PAPER, 100) & (clearance(picture) > 0.02)
    radius = np.hypot(picture.x - 2.3, picture.y - 0.4)[drawn]
    angle = np.arctan2(picture.y - 0.4, picture.x - 2.3)[drawn]
    near = [np.abs(radius - np.sqrt(level)) < 2 * picture.pixel[0] for level in (0.1, 0.3)]
    assert (near[0] | near[1]).all()
    assert all(np.histogram(angle[ring], 36, (-np.pi, np.pi))[0].all() for ring in near)


def test_schlieren_show_the_gradient_and_no_halo_round_solids(plane, plot):
    path = plot(plane(), "--field", "b", "--style", "schlieren", "--colors", "sea",
                "--range", "0,6")
    picture = Picture(path, X, Y)
    errors = picture.values(0, 6) - 2 * np.hypot(picture.x - 2.3, picture.y - 0.4)
    assert np.abs(errors[clearance(picture) > 0.02]).max() < 0.15


@pytest.mark.parametrize("scale", [1, 1e-12, 1e12])
def test_round_off_is_flat_in_any_units_and_a_faint_wave_is_not(selvage, plot, scale):
    case = f"""
        model: euler
        domain: {{x: [0, 3], y: [-1, 1]}}
        grid: {{spacing: 1/10}}
        parameters: {{size: 1e-16}}
        initial: {{rho: 1, u: size*{scale}*sin(2*pi*x), v: 0, p: {scale}^2}}
        boundary: {{default: periodic}}
        time: {{end: 0.3/{scale}}}
        """

    def colors(*settings):
        picture = Picture(plot(selvage.run(case, *settings).folder, "--field", "u"), X, Y)
        return len(np.unique(picture.panel.reshape(-1, 3), axis=0))

    assert colors() == 1
    assert colors("parameters.size=1e-11") > 100


def test_a_cut_follows_the_field_and_stops_at_a_solid(plane, plot):
    path = plot(plane(), "--field", "a", "--cut", "0,0.25,3,0.25", "--range", "0,4")
    picture = Picture(path, X, (0, 4))
    assert_follows(picture, BLUE, lambda x: x + 0.5, 0.65, 0.08)
    solid = picture.x[0][picture.has(STONE).mean(axis=0) > 0.9]
    assert [solid[0], solid[-1]] == pytest.approx([0.57, 1.43], abs=2 * picture.pixel[0])


def test_a_slanted_cut_is_drawn_against_distance(plane, plot):
    path = plot(plane(), "--field", "a", "--cut", "2.4,0.8,1.5,-0.4", "--range", "0,5")
    assert_follows(Picture(path, (0, 1.5), (0, 5)), BLUE, lambda s: 4 - 2.2 * s, 0.9, 0.1)


@pytest.mark.parametrize("flags, time", [([], 1), (["--frame", "1"], 0.25), (["--frame=-2"], 0.75),
                                         (["--time", "0.45"], 0.5)])
def test_a_line_plot_shows_the_chosen_frame(line, plot, flags, time):
    picture = Picture(plot(line(), "--range", "-2,2", *flags), (0, 1), (-2, 2))
    assert_follows(picture, BLUE, lambda x: np.sin(2 * np.pi * (x - time)), 0.98, 0.03)


def test_two_runs_are_overlaid_at_the_same_time(line, plot):
    other = line("parameters.a_x=-1", "output.every=0.125")
    path = plot(line(), "--with", other, "--frame", "1", "--range", "-2,2")
    picture = Picture(path, (0, 1), (-2, 2))
    assert_follows(picture, BLUE, lambda x: np.sin(2 * np.pi * (x - 0.25)), 0.9, 0.03)
    assert_follows(picture, ORANGE, lambda x: np.sin(2 * np.pi * (x + 0.25)), 0.4, 0.03)


def test_the_exact_solution_is_drawn_from_its_formula(line, plot):
    picture = Picture(plot(line("exact={u: 1.2 + x*t/2}"), "--range", "-2,2"), (0, 1), (-2, 2))
    assert_follows(picture, (0x1A,) * 3, lambda x: 1.2 + x / 2, 0.7, 0.02)


def test_a_probe_is_drawn_over_time(line, plot):
    picture = Picture(plot(line(), "--probe", "gauge", "--range", "-2,2"), (0, 1), (-2, 2))
    assert_follows(picture, BLUE, lambda t: np.sin(2 * np.pi * (0.5 - t)), 0.98, 0.03)


def test_a_surface_is_drawn_along_its_length(plane, plot):
    folder = plane("probes={roof: {on: top, fields: [a]}}")
    picture = Picture(plot(folder, "--surface", "roof", "--range", "0,6", "--window", "0,3"), X,
                      (0, 6))
    start = float((folder / "surface-roof-0000.csv").read_text().split("\n")[1].split(",")[0])
    assert_follows(picture, BLUE, lambda s: 2 + (s if start < 1 else 3 - s), 0.95, 0.05)


def test_totals_are_drawn_over_time(line, plot):
    path = plot(line("source={u: 2*t}"), "--show", "totals", "--range", "-1,2")
    times = np.linspace(0, 1, 5)
    assert_follows(Picture(path, (0, 1), (-1, 2)), BLUE, lambda t: np.interp(t, times, times**2),
                   0.95, 0.05)


def test_an_undefined_value_is_left_blank(plane, plot):
    picture = Picture(plot(plane(), "--field", "sqrt(x - 2)"), X, Y)
    assert picture.has(PAPER)[(picture.x < 2) & (clearance(picture) > 0.02)].all()
    assert not picture.has(PAPER)[picture.x > 2.05].any()


def test_an_outline_keeps_its_slope_under_any_zoom(plane, plot):
    x, y = (2.5 - 1e-5, 2.5 + 1e-5), (-0.65 - 1e-5, -0.65 + 1e-5)
    path = plot(plane(), "--field", "b", "--window", ",".join(map(repr, x + y)))
    picture = Picture(path, x, y)
    distance = clearance(picture) / picture.pixel[0]
    assert (picture.has(STONE) == (distance < 0))[np.abs(distance) > 2].all()


def test_a_logarithmic_scale_reaches_down_to_the_least_numbers(line, plot):
    path = plot(line(), "--field", "exp(-800*x)", "--scale", "log", ending="svg")
    assert "10⁻⁶⁰" in path.read_text(encoding="utf-8")
