import json

import pytest

from ongamelearn.evaluation.reproduction import run
from ongamelearn.evaluation.reproduction.experiments import EXPERIMENTS, Size


@pytest.fixture(autouse=True)
def _only_a_short_hotel_experiment(monkeypatch):
    monkeypatch.setattr(run, "EXPERIMENTS", [e for e in EXPERIMENTS if e.name == "hotel-pricing"])
    monkeypatch.setattr(run, "QUICK", Size(10, 0.05))


def test_json_holds_the_verdicts_and_stderr_says_that_they_are_rough(cli):
    done = cli("reproduce", "--quick", "--json", "--seed", 3)
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["quick"], summary["seed"]) == (0, True, 3)
    assert [claim["holds"] for claim in summary["claims"] if claim["paper"] == "$29.4"] == [False]
    assert "verdicts are rough" in done.stderr


def test_the_table_is_printed_and_nothing_is_written(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = cli("reproduce", "--quick").stdout
    assert all(word in printed for word in ("Our checks that pass", "criterion", "$29.4"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["claims.md", "figures/hotel-pricing-value.pdf"])
def test_a_users_file_is_not_replaced(cli, tmp_path, name):
    (tmp_path / "figures").mkdir()
    (tmp_path / name).write_text("mine")
    done = cli("reproduce", "--quick", "--out", tmp_path)
    assert (done.returncode, (tmp_path / name).read_text()) == (2, "mine")
    assert "--overwrite" in done.stderr
