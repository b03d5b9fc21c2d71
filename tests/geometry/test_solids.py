"""Solids through the command: their keys, and the copy of a surface in the folder."""
import struct

import pytest

CASE = """\
model:
  equations:
    u: {flux_x: u, flux_y: u/2, flux_z: -u/4}
domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
grid: {spacing: 1/12}
exact: {u: x + 10*y + 100*z + 19*t}
initial: exact
boundary: {default: exact}
time: {end: 0.02, step: 0.01}
scheme: {order: 3}
"""
CORNERS = ["0 0 0", "500 0 0", "0 500 0", "0 0 500"]
PLACED = ("domain.solids.part={surface: part.stl, scale: 0.001, rotate: [0, 10, 20], "
          "translate: [0.3, 0.2, 0.3]}")


def write_tetrahedron(path, faces=range(4)):
    facets = ("".join(f"vertex {x}\n" for k, x in enumerate(CORNERS) if k != face)
              for face in faces)
    path.write_text("solid part\n" + "".join(
        f"facet normal 0 0 0\nouter loop\n{facet}endloop\nendfacet\n" for facet in facets))


def test_a_folder_resumes_without_the_original(selvage, tmp_path):
    write_tetrahedron(tmp_path / "part.stl")
    whole = selvage.run(CASE, PLACED, "time.end=0.04")
    half = selvage.run(CASE, PLACED)
    (tmp_path / "part.stl").unlink()
    assert whole["boundaries"]["part"]["nodes"] > 50
    assert selvage.resume(half.folder, "time.end=0.04").frame() == whole.frame()


def binary_tetrahedron(count=4):
    return bytes(80) + struct.pack("<I", count) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *(float(word) for k, x in enumerate(CORNERS) if k != face
                                        for word in x.split()), 0) for face in range(4))


@pytest.mark.parametrize("data, scale, words", [
    (binary_tetrahedron() + bytes(333), 0.001, None),
    (binary_tetrahedron() * 2, 0.001, "the last 284 bytes"),
    (binary_tetrahedron(8), 0.001, "lacks 4 of the facets"),
    (binary_tetrahedron(), 1, "scale: 0.001")], ids=["padded", "joined", "cut", "millimetres"])
def test_a_lost_body_or_unit_gets_a_warning(selvage, tmp_path, data, scale, words):
    (tmp_path / "part.stl").write_bytes(data)
    warnings = selvage.check(CASE, PLACED, f"domain.solids.part.scale={scale}")["warnings"]
    assert [words in warning for warning in warnings] == [True] * bool(words)


def test_an_open_surface_is_refused_with_its_place(selvage, tmp_path):
    write_tetrahedron(tmp_path / "part.stl", faces=range(3))
    message = selvage.refusal(CASE, PLACED)
    assert "part.stl:2: the surface is open" in message
    assert "from (500, 0, 0) to (0, 500, 0)" in message


@pytest.mark.parametrize("solid, words", [
    ("{circle: {center: [0, 0], radius: 1}}", "use a sphere or a cylinder"),
    ("{sphere: {center: [0, 0], radius: 1}}", "needs 3 numbers"),
    ("{cylinder: {from: [0, 0, 1], to: [0, 0, 1], radius: 1}}", "distance apart"),
    ("{fluid: inside}", "exactly one of 'box', 'sphere'"),
    ("{where: x < 0.5, fluid: within}", "'inside'"),
    ("{box: {z: [0, 0.5]}, rotate: [0, 0, 30]}", "places a surface or a polygon"),
    ("{surface: part.stl, rotate: 30}", "about x, y and z"),
    ("{surface: part.stl, scale: [1, 0, 1]}", "cannot be 0"),
    ("{surface: part.stl}", "cannot read the surface 'part.stl'"),
])
def test_mistakes(selvage, solid, words):
    assert words in selvage.refusal(CASE, f"domain.solids.part={solid}")


def test_an_outline_warns_of_notes_and_percent(selvage, tmp_path):
    (tmp_path / "wing.dat").write_text("WING\n100 0\n50 6\n0 0\n50 -4\n\nRedrawn in 1998\n")
    plane = (CASE.replace(", flux_z: -u/4", "").replace(", z: [0, 1]", "")
             .replace(" + 100*z + 19*t", " - 6*t"))
    for scale, warned in [(1, True), (0.01, False)]:
        solid = f"domain.solids.wing={{polygon: wing.dat, scale: {scale}, translate: [0.2, 0.5]}}"
        warnings = str(selvage.check(plane, solid)["warnings"])
        assert "wing.dat:7" in warnings
        assert ("scale: 0.01" in warnings) == warned
