"""Runs docs/python-tutorial.md, which must print what it says."""
import re

import pytest

from support.command import ROOT


@pytest.mark.filterwarnings("error::selvage.CaseWarning")
def test_the_tutorial_finds_the_roughness(capsys):
    page = (ROOT / "docs" / "python-tutorial.md").read_text(encoding="utf-8")
    code, printed = ("".join(re.findall(f"```{kind}\n(.*?)```", page, re.S))
                     for kind in ("python", "text"))
    names = {}
    exec(code, names)
    assert capsys.readouterr().out == printed
    # 61 readings with 1 cm of noise, at 26 m of depth per unit of roughness, fix it to 5e-5.
    assert names["manning"] == pytest.approx(0.037, abs=2e-4)
    assert names["misfit"] < 0.012
