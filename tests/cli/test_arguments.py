"""The command line itself: help, slips, exit statuses, and the commands that solve nothing."""
import re

import pytest
from cases import WAVE
from support.command import ROOT

COMMANDS = ["run", "resume", "check", "converge", "plot", "list", "new"]


def test_version(selvage):
    assert re.fullmatch(r"selvage \d+\.\d+\.\d+\n", selvage("--version").stdout)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_flag_is_in_the_help_and_the_man_page(selvage, name):
    assert name in selvage("--help").stdout
    text = selvage(name, "--help").stdout
    assert f"selvage {name}" in text
    assert selvage("help", name).stdout == text
    manual = (ROOT / "cli" / "selvage.1").read_text().replace("\\-", "-")
    for flag in re.findall(r"^  (--[a-z-]+)", text, re.MULTILINE):
        assert flag in manual


@pytest.mark.parametrize("words, expected", [
    ([], "Usage"),
    (["rnu", "a"], "did you mean 'run'?"),
    (["--verison"], "did you mean '--version'?"),
    (["a.yaml"], "selvage run a.yaml"),
    (["run"], "selvage run CASE"),
    (["run", "a", "--thraeds", "2"], "did you mean '--threads'?"),
    (["run", "a", "--output", "b"], "did you mean '--out'?"),
    (["run", "a", "-json"], "did you mean '--json'?"),
    (["run", "a", "--levels", "2"], "no option '--levels'"),
    (["run", "a", "--threads", "0"], "whole number"),
    (["run", "a", "--threads=2x"], "'2x'"),
    (["run", "a", "--out"], "needs a value"),
    (["run", "a", "--out", "--json"], "needs a value"),
    (["run", "a", "--out", "b", "--out", "c"], "twice"),
    (["run", "a", "--json=yes"], "takes no value"),
    (["run", "a", "--set", "b=1", "c=2"], "its own --set"),
    (["run", "missing.yaml"], "missing.yaml"),
    (["converge", "a", "--plot", "b.jpg"], ".png, .svg or .pdf"),
    (["new", "shock-tub"], "did you mean 'shock-tube'?"),
])
def test_slips_are_named(selvage, words, expected):
    done = selvage(*words, status=2)
    assert expected in done.stderr
    assert done.stdout == ""
    assert not list(selvage.scratch.iterdir())


def test_list_names_what_ships(selvage):
    names = re.findall(r"^  (\S+) +\S", selvage("list").stdout, re.MULTILINE)
    shipped = [path.stem for part in ("examples", "models") for path in ROOT.glob(f"{part}/*.yaml")]
    assert sorted(names) == sorted(shipped)


def test_new_copies_and_keeps_what_exists(selvage):
    original = (ROOT / "examples" / "shock-tube.yaml").read_text()
    copy = selvage.scratch / "shock-tube.yaml"
    selvage("new", "shock-tube")
    assert copy.read_text() == original
    copy.write_text("mine")
    assert "--overwrite" in selvage("new", "shock-tube", status=2).stderr
    assert copy.read_text() == "mine"
    selvage("new", "shock-tube", "--overwrite")
    assert copy.read_text() == original
    assert selvage("new", "models/euler", "-").stdout == (ROOT / "models/euler.yaml").read_text()


def test_ranks_give_one_message(selvage):
    for words in (["--set", "time.ned=1"], ["--jsno"]):
        done = selvage("run", selvage.path(WAVE), *words, ranks=3, status=2)
        assert done.stderr.count("did you mean") == 1
