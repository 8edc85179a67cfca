"""The method that the developers' page shows whole works as it stands."""

import re
import sys
from types import ModuleType

import pytest

from crabwise.core.analysis.method import MethodEntry
from crabwise.core.common.manual import page_text
from crabwise.core.methods import registry


def test_it_runs_and_draws(cli, monkeypatch, tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", page_text("development.md"), re.DOTALL)
    exec(code, vars(module := ModuleType("documented")))
    monkeypatch.setitem(sys.modules, "documented", module)
    entry = MethodEntry("sex-ratio", "Trials", "documented", "Are the sexes even?", "Sex ratio")
    monkeypatch.setitem(registry.METHODS, entry.name, entry)
    catches = cli.file("site,males,females\nReef,30,10\nBay,0,0\n")
    options = ("--set", "sex=females", "--figures", tmp_path / "figures")
    options += ("--report", tmp_path / "a.html")
    reef, bay = cli.rows("sites", "sex-ratio", catches, *options)
    assert (reef["share"], reef["share_low"]) == pytest.approx((0.25, 0.12691), abs=1e-5)
    assert bay["share"] is None
    report = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "We sexed 40 animals from 2 sites (Bay and Reef)." in report
    assert "Clopper CJ" in report
    assert list((tmp_path / "figures").glob("*.png"))
