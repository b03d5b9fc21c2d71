"""What `selvage plot` writes, what it leaves alone, and what it refuses."""
import json
import subprocess

import numpy as np
import pytest
from PIL import Image

from picture import words_in

TITLE = "Ω ≤ <b>&amp; \"größer\" </svg> %s%n ]]>"


def test_a_title_stays_text_in_svg_and_pdf(plane, plot):
    folder = plane(f"title={json.dumps(TITLE, ensure_ascii=False)}")
    assert TITLE in words_in(plot(folder, ending="svg"))
    text = subprocess.run(["pdftotext", plot(folder, ending="pdf"), "-"], check=True,
                          capture_output=True, encoding="utf-8").stdout
    assert TITLE in text


def test_broken_and_endless_titles_are_drawn(line, plot):
    folder = line()
    assert "a\ufffd b" in words_in(plot(folder, "--title", "a\udcff\x1bb", ending="svg"))
    assert words_in(plot(folder, "--title", "é" * 20000, ending="svg"))[0].endswith("é…")


def test_a_pdf_shows_what_the_png_shows(plane, plot):
    folder = plane()
    png, pdf = plot(folder, "--field", "b"), plot(folder, "--field", "b", ending="pdf")
    subprocess.run(["pdftoppm", "-r", "144", "-png", "-singlefile", pdf, pdf], check=True)
    a, b = (np.asarray(Image.open(path).convert("RGB")).astype(int) for path in (png, f"{pdf}.png"))
    assert a.shape == b.shape and np.abs(a - b).mean() < 3


def test_the_geometry_names_solids_and_conditions(plane, plot):
    words = words_in(plot(plane("boundary.post=outflow"), "--show", "geometry", ending="svg"))
    assert {"post", "ramp", "outflow: post", "copy: left, right, bottom, top, ramp"} <= set(words)


def test_convergence_shows_the_observed_order_and_a_reference(selvage):
    path = selvage.scratch / "errors.svg"
    done = selvage("converge", selvage.path("example1"), "--levels", 3, "--json", "--plot", path)
    order = json.loads(done.stdout)["levels"][-1]["orders"]["u"]["l1"]
    assert {"slope 3", f"last order in L¹: {order:.3g}"} <= set(words_in(path))


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_only_its_own_pictures_are_replaced_unasked(selvage, plane, ending):
    folder = plane()
    path = folder / f"plot.{ending}"
    for _ in range(2):
        assert selvage("plot", folder, "--format", ending).stdout == f"{path}\n"
    path.write_text("mine")
    assert "did not write" in selvage("plot", folder, "--format", ending, status=2).stderr
    assert path.read_text() == "mine"
    selvage("plot", folder, "--out", path)
    assert path.stat().st_size > 1000


def test_all_frames_get_numbered_files(selvage, line):
    folder = line()
    selvage("plot", folder, "--frame", "all")
    pictures = sorted(folder.glob("plot*"))
    assert [path.name for path in pictures] == [f"plot-000{k}.png" for k in range(5)]
    assert len({path.read_bytes() for path in pictures}) == 5


def test_mistakes_are_named(selvage, plane, line):
    two, one = plane("output.fields=[a, c]"), line()
    for folder, flags, words in [
            (two, "--feild a", "did you mean 'field'"),
            (two, "--field aa", "'aa'"),
            (two, "--field a*b", "needs the variable 'b'"),
            (two, "--style contours", "did you mean 'contour'"),
            (two, "--range 2,1", "lo below hi"),
            (two, "--range", "needs a value"),
            (two, "--cut 0,0,1", "two different points"),
            (two, "--cut 5,5,6,7", "misses the domain"),
            (two, "--window 5,6", "misses the domain"),
            (two, "--cut 0,0,1,1 --style map", "does not go with"),
            (two, "--out a.jpg", ".png, .svg or .pdf"),
            (two, "--out a.png --format svg", "disagrees"),
            (two, f"--with {one}", "dimension"),
            (one, "--frame 5", "0 to 4"),
            (one, "--time 3", "0 to 1"),
            (one, "--style map", "two dimensions"),
            (one, "--probe gage", "did you mean 'gauge'"),
            (one, "--surface gauge", "--probe"),
            (one / "missing", "", "summary.json"),
            (line(formats="[png]"), "", "add csv or vtk")]:
        assert words in selvage("plot", folder, *flags.split(), status=2).stderr
    assert "cannot write" in selvage("plot", one, "--out", "missing/a.png", status=1).stderr
    assert not list(selvage.scratch.rglob("plot*"))


@pytest.mark.parametrize("name", ["frame-0000.vti", "frame-0000.csv", "summary.json"])
def test_a_damaged_file_is_named(selvage, plane, name):
    folder = plane(formats="[csv]" if name.endswith("csv") else "[vtk]")
    whole = (folder / name).read_bytes()
    at_line = whole.index(b"\n", len(whole) // 3) + 1
    for damaged in (b"", whole[:40], whole[:at_line], whole[:-60], whole[::-1],
                    whole.replace(b"0", b"x")):
        (folder / name).write_bytes(damaged)
        assert name in selvage("plot", folder, status=2).stderr
    (folder / name).unlink()
    assert name in selvage("plot", folder, status=2).stderr
