"""selvage.Solver: fields, callbacks, signals and pictures."""
import copy
import io
import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray
from PIL import Image

import selvage
from support.command import mpirun
from waves import exact, wave


def status_of(folder):
    return json.loads(Path(folder, "summary.json").read_text())["status"]


def test_fields_have_x_last_and_follow_the_exact_solution():
    solver = selvage.Solver(wave())
    x, y = np.meshgrid(*solver.coordinates.values())
    assert solver.shape == (40, 20) and solver.variables == ("u",)
    assert np.array_equal(solver["x"], x) and np.array_equal(solver["y"], y)
    solver.step()
    assert (solver.steps, solver.time, solver.finished) == (1, solver.last_step, False)
    solver.run()
    assert solver.finished and solver.time == solver.end == 0.5
    error = np.abs(solver["u"] - exact(0.5, x=x, y=y)).max()
    assert error == pytest.approx(solver.summary["errors"]["u"]["linf"]) and error < 0.01
    assert solver.facts["speeds"] == [1, 0.5]


def test_the_state_takes_any_layout_and_refuses_what_it_would_misread():
    solver = selvage.Solver(wave())
    state = np.asfortranarray(np.arange(800, dtype=">i4").reshape(1, 40, 20))
    solver.state = state
    for wrong in state.transpose(0, 2, 1), state.ravel(), state + 1j, np.ma.masked_less(state, 3):
        with pytest.raises(selvage.InputError if wrong.shape != state.shape else selvage.Error):
            solver.state = wrong
    assert np.array_equal(solver.state, state)
    solver["u"] = solver.coordinates["x"]
    assert np.array_equal(solver["u"], solver["x"])
    with pytest.raises(selvage.InputError, match=r"\(40, 20\).*\(40,\)"):
        solver["u"] = solver.coordinates["y"]
    with pytest.raises(selvage.InputError, match="conserved variables are u"):
        solver["a_x"] = 1


def test_named_dimensions_may_come_in_any_order():
    square = wave(domain={"x": [0, 1], "y": [0, 1]})
    solver = selvage.Solver(square)
    x, y = (xarray.DataArray(values, dims=axis) for axis, values in solver.coordinates.items())
    for array, formula in (x + 2 * y, "x + 2*y"), (y, "y"):
        solver["u"] = array
        assert solver["u"] == pytest.approx(solver[formula])
    x, y = x.rename(x="east"), y.rename(y="north")
    solver = selvage.Solver(square, {"tables.f": (x, y, x + 2 * y), "initial": {"u": "f(x, y)"}})
    assert solver["u"] == pytest.approx(solver["x + 2*y"])


def test_the_coordinates_of_an_array_must_be_the_grids():
    solver = selvage.Solver(wave())
    array = xarray.DataArray(solver["x + 2*y"], solver.coordinates, ("y", "x"))
    solver["u"] = array[::-1]  # as rasters come
    assert np.array_equal(solver["u"], array)
    with pytest.raises(selvage.InputError, match="coordinate x of 'u'"):
        solver["u"] = array.assign_coords(x=2 * array["x"])


def test_a_family_is_an_array_with_its_indices_first():
    model = {"indices": {"i": 2, "j": 3}, "equations": {"f(i, j)": {"flux": "f(i, j)"}}}
    solver = selvage.Solver(
        {"model": model, "domain": {"x": [0, 1]}, "grid": {"points": 8}, "time": {"end": 0},
         "initial": {"f(i, j)": "10*i + j + x"}, "boundary": {"default": "periodic"},
         "output": {"fields": ["f"], "formats": ["csv"]}}, out="out")
    assert solver["f"].shape == (2, 3, 8) and "f(0, 0) to f(1, 2) with" in repr(solver)
    assert solver["f"][1, 0] == pytest.approx(solver["10 + x"])
    solver["f"] = solver["f"][::-1]
    solver["f(0,1)"] = 7
    assert solver["f(1, 2)"] == pytest.approx(solver["2 + x"]) and (solver["f"][0, 1] == 7).all()
    solver.run()
    assert np.array_equal(selvage.open("out", fields="f").to_array()[:, 0], solver.state)


def test_closing_saves_what_was_stepped_and_set():
    with selvage.Solver(wave(), out="out") as solver:
        solver.step()
    assert status_of("out") == "interrupted"
    with selvage.Solver.resume("out") as solver:
        solver["u"], solver.end = 5, 2
    solver = selvage.Solver.resume("out")
    assert (solver.steps, solver.end) == (1, 2) and (solver["u"] == 5).all()


def test_a_wave_that_is_turned_round_comes_back():
    solver = selvage.Solver(wave("x"), {"time.end": 0.25})
    start = solver["u"]
    solver.run()
    solver.set({"parameters.a_x": -1})
    solver.end = 0.5
    assert solver.parameters["a_x"] == -1 and not solver.finished
    solver.run()
    assert np.abs(solver["u"] - start).max() < 0.01


def test_a_callback_stops_with_true_alone():
    solver, seen = selvage.Solver(wave()), []
    solver.run(lambda s: np.int64(s.steps) == 3)
    assert solver.steps == 3 and not solver.finished
    solver.run(lambda s: xarray.DataArray(s["u"]).max() > 0)
    solver.run(lambda s: seen.append(s.steps) or seen)
    assert solver.finished and seen == list(range(3, solver.steps + 1))


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_a_run_that_is_broken_off_resumes_to_the_same_bits(kind):
    def spoil(solver):
        if solver.steps == 4:
            signal.raise_signal(signal.SIGINT) if kind is KeyboardInterrupt else 1 / 0

    with pytest.raises(kind):
        selvage.run(wave(), out="broken", callback=spoil)
    assert status_of("broken") == "interrupted"
    assert selvage.resume("broken")["resumed_from"] > 0
    selvage.run(wave(), out="whole")
    assert selvage.open("broken").identical(selvage.open("whole"))


def test_ctrl_c_is_never_lost_wherever_it_lands():
    solver = selvage.Solver(wave(), {"time.end": 1e5, "output.every": None}, threads=1)
    before = signal.getsignal(signal.SIGINT)
    for delay in np.linspace(0, 0.003, 30):
        timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
        limit = solver.steps + 100000
        with pytest.raises(KeyboardInterrupt):
            solver.run(lambda s: s.steps > limit if timer.ident else timer.start())
        timer.join()
        assert signal.getsignal(signal.SIGINT) is before


def test_misuse_is_an_exception_and_no_crash():
    solver = selvage.Solver(wave())
    for action in selvage.Solver.close, selvage.Solver.step, selvage.Solver.run:
        with pytest.raises(selvage.InputError, match="a callback cannot"):
            solver.run(action)
    with ThreadPoolExecutor() as pool:
        with pytest.raises(selvage.InputError, match="another thread"):
            solver.run(lambda s: pool.submit(s.step).result())
        pool.submit(solver.run).result()
    with pytest.raises(selvage.InputError, match="threads"):
        selvage.Solver(wave(), threads=100000)
    with pytest.raises(TypeError):
        copy.copy(solver)
    with pytest.raises(selvage.InputError, match="null"):
        solver["u\0 + 1"]
    solver.close()
    with pytest.raises(selvage.InputError, match="closed"):
        solver.state


def test_a_folder_is_locked_until_its_solver_closes_and_replaced_only_on_request():
    with selvage.Solver(wave(), out="out") as solver:
        solver.run()
        assert solver.folder == Path("out").absolute()
        with pytest.raises(selvage.Error, match=r"close\(\) it"):
            selvage.run(wave(), out="out", overwrite=True)
    with pytest.raises(selvage.InputError):
        selvage.run(wave(), out="out")
    assert selvage.run(wave(), out="out", overwrite=True)["status"] == "finished"


def test_a_solver_that_is_dropped_unlocks_its_folder():
    for _ in range(2):
        solver = selvage.Solver(wave("x"), out="out", overwrite=True)
        solver.run(lambda s: None)
        assert solver.finished
        del solver


def test_a_failed_run_raises():
    solver = selvage.Solver(wave("x"), out="out")
    shutil.rmtree("out")
    with pytest.raises(selvage.RunError, match="cannot write"):
        solver.run()


def test_converge_lends_its_solvers_and_shows_a_bar_for_each(capsys):
    lent = []
    study = selvage.converge(wave("x"), levels=2, progress=True,
                             callback=lambda s: lent.append((s, s.shape)))
    assert study["levels"][1]["orders"]["u"]["l1"] > 2.8
    assert {shape for _, shape in lent} == {(20,), (40,)}
    assert [line.split("\r")[-1][:4] for line in capsys.readouterr().err.split("\n")] == [
        "100%", "100%", ""]
    with pytest.raises(selvage.InputError, match="closed"):
        lent[0][0].time
    with pytest.raises(selvage.RunError, match="interrupted"):
        selvage.converge(wave("x"), callback=lambda s: True)
    assert "<svg" in selvage.plot_convergence(study, format="svg")._repr_svg_()


def test_pictures_show_in_a_notebook_and_leave_no_files():
    with selvage.Solver(wave(), out="out") as solver:
        solver.run()
        before = sorted(Path().rglob("*"))
        for picture in solver.draw(), selvage.plot("out", field=["u", "max(u, 0)"], with_="out",
                                                   window=np.array([0, 1, 0, 1]), title=""):
            assert len(Image.open(io.BytesIO(picture._repr_png_())).getcolors(1 << 24)) > 10
            assert picture._repr_svg_() is None
    assert sorted(Path().rglob("*")) == before
    assert selvage.plot("out", out="u.pdf").data == Path("u.pdf").read_bytes()
    with pytest.raises(selvage.InputError, match=r"\.png"):
        picture.save("u.svg")
    with pytest.raises(selvage.InputError, match="colors"):
        selvage.plot("out", colours="fire")


def error_at(speed):
    return selvage.run(wave(), {"parameters.a_x": speed}, threads=2)["errors"]["u"]["linf"]


def test_forked_workers_return_results_and_errors():
    here = error_at(2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(error_at, [2]).get(120) == here
        with pytest.raises(selvage.InputError, match="fast"):
            pool.apply_async(error_at, ["fast"]).get(120)


def run_into(folder):
    return selvage.run(wave(), out=folder, threads=1)["status"]


def test_a_fork_waits_for_a_thread_that_writes_checkpoints():
    busy = selvage.Solver(wave(), {"time.end": 1e4, "output.checkpoint_every": 0.02}, out="busy",
                          threads=1)
    done = threading.Event()
    with ThreadPoolExecutor() as threads:
        threads.submit(busy.run, lambda _: done.is_set())
        try:
            with multiprocessing.get_context("fork").Pool(6, maxtasksperchild=1) as pool:
                assert pool.map_async(run_into, "abcdef", 1).get(120) == ["finished"] * 6
        finally:
            done.set()


def test_every_rank_of_a_communicator_gets_the_bits_of_one():
    Path("ranks.py").write_text(f"""
from mpi4py import MPI
import selvage
case = {wave()!r}
case["tables"], case["initial"] = {{"hill": ([0, 0.5, 1], [0, 1, 0])}}, {{"u": "hill(x)*y"}}
shared, alone = selvage.Solver(case, comm=MPI.COMM_WORLD, out="out"), selvage.Solver(case)
for solver in shared, alone:
    solver["u"] *= 2
    solver.run()
assert shared.summary["ranks"] == 2 and (shared.state == alone.state).all()
assert shared.draw() == alone.draw()
""")
    subprocess.run([*mpirun(2), sys.executable, "-m", "mpi4py", "ranks.py"], check=True,
                   timeout=120)


def test_the_command_is_the_one_beside_the_library():
    command = [sys.executable, "-m", "selvage"]
    assert selvage.__version__ in subprocess.check_output([*command, "--version"], text=True)
    assert subprocess.run([*command, "run", "absent.yaml"], capture_output=True).returncode == 2


def test_a_missing_system_library_is_named_with_its_package():
    whole = Path(os.environ["SELVAGE_LIBRARY"]).read_bytes()
    Path("libselvage.so").write_bytes(whole.replace(b"libjansson.so.", b"libjansson.no."))
    done = subprocess.run([sys.executable, "-m", "selvage"], capture_output=True, text=True,
                          env={**os.environ, "SELVAGE_LIBRARY": "libselvage.so"})
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "libjansson.no" in done.stderr and "apt install libjansson4" in done.stderr
