import json

import pytest

from ongamelearn import evaluation

SMALL = "--rounds", 300, "--replications", 3


def test_json_is_the_studys_summary(cli):
    ran = cli(
        "run",
        "contextual-2x2",
        "--row",
        "ongamelearn-ucb:c=2",
        "--column",
        "exp3",
        "--seed",
        4,
        *SMALL,
        "--json",
    )
    study = evaluation.run(
        "contextual-2x2", "ongamelearn-ucb:c=2", "exp3", rounds=300, replications=3, seed=4
    )
    assert json.loads(ran.stdout) == study.summary()


def test_a_file_is_run_saved_and_reported_again(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "game.csv").write_text(",[red]left,right\nup,2,-1\ndown,-1,1\n")
    ran = cli("run", "game.csv", "--maximizer", "row", "--noise", 0.1, *SMALL, "--out", "out", "--trace")
    assert "[red]left" in ran.stdout
    assert evaluation.load("out").summary()["true_value"] == pytest.approx(0.2)
    page = (tmp_path / "out/report.html").read_bytes()
    (tmp_path / "out/report.html").unlink()
    assert cli("report", "out").stdout == ran.stdout
    assert (tmp_path / "out/report.html").read_bytes() == page
    assert {each.name for each in tmp_path.iterdir()} == {"game.csv", "out"}


def test_the_equilibrium_at_a_named_context(cli):
    found = json.loads(cli("run", "contextual-2x2", *SMALL, "--at", "z1=2,z2=1", "--json").stdout)[
        "equilibrium"
    ]
    assert found[0]["probability"] == pytest.approx(8 / 18, abs=0.01)


def test_what_an_agent_prints_stays_out_of_the_json_and_its_settings_are_checked(cli, tmp_path):
    source = """
from ongamelearn import agents
class Chatty(agents.Agent):
    def __init__(self, first=0.5):
        self.first = first
    def policy(self, context):
        print("thinking")
        return [self.first, 1 - self.first]
"""
    (file := tmp_path / "chatty.py").write_text(source)
    ran = cli("run", "matrix-2x2", "--agent", f"{file}:first=0.25", *SMALL, "--json")
    assert json.loads(ran.stdout)["final_strategies"]["row"]["0"] == 0.25
    for command in ("run", "compare"):
        ran = cli(command, "matrix-2x2", "--agent", f"{file}:frist=0.25", *SMALL)
        assert (ran.returncode, "Did you mean 'first'" in ran.stderr) == (2, True)


def test_list_names_games_agents_and_settings(cli):
    found = json.loads(cli("list", "--json").stdout)
    assert {"c", "epsilon"} <= {
        *next(each for each in found["agents"] if each["name"] == "ongamelearn-ucb")["settings"]
    }
    assert "hotel-pricing" in cli("list").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run contextual-2x3", "contextual-2x2"),
        ("run matrix-2x2 --agent ongamelearn-gredy", "Did you mean 'ongamelearn-greedy'"),
        ("run matrix-2x2 --agent ongamelearn-greedy:epsilom=1", "Did you mean 'epsilon'"),
        ("run matrix-2x2 --noise -1", "negative"),
        ("run matrix-2x2 --rounds 0", "rounds"),
        ("run matrix-2x2 --agent exp3 --agent exp4", "--row and --column"),
        ("run matrix-2x2 --trace", "--out"),
        ("run contextual-2x2 --at 1", "z1, z2"),
        ("report nowhere", "no saved results"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, arguments, message):
    ran = cli(*arguments.split())
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert message in ran.stderr


def test_the_report_command_repeats_the_warnings(cli, tmp_path):
    cli("run", "logistic-2x2", "--rounds", 30, "--replications", 1, "--out", tmp_path)
    assert "not linear in the context" in cli("report", tmp_path).stderr
