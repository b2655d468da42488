import importlib
import json

import pytest


@pytest.fixture
def script(labs):
    return importlib.import_module("make_handouts")


def test_the_students_copies_have_not_drifted(labs, script):
    made = {path.name: script.handout(path) for path in (labs / "solutions").glob("*.ipynb")}
    kept = {path.name: path.read_text(encoding="utf-8") for path in labs.glob("*.ipynb")}
    assert len(made) == 5
    assert kept == made, "Run python examples/labs/solutions/make_handouts.py"


def test_a_copy_has_no_answers_and_no_outputs(script, tmp_path):
    code = "def f():\n    # BEGIN SOLUTION\n    return secret\n    # END SOLUTION\nkept = secret  # SOLUTION"
    cells = [
        {"cell_type": "code", "id": "a", "metadata": {}, "source": code, "outputs": ["secret"]},
        {"cell_type": "markdown", "id": "b", "metadata": {"tags": ["solution"]}, "source": "secret"},
    ]
    (tmp_path / "lab.ipynb").write_text(json.dumps({"cells": cells}))
    copy = script.handout(tmp_path / "lab.ipynb")
    assert "secret" not in copy
    assert "kept" in copy


@pytest.mark.parametrize(
    "source",
    [
        "# BEGIN SOLUTION\nsecret",
        "secret\n# END SOLUTION",
        "print(secret)  # SOLUTION",
        "# BEGIN SOLUTION\na\n# BEGIN SOLUTION\nb\n# END SOLUTION",
    ],
)
def test_a_broken_marker_is_refused(script, source):
    with pytest.raises(ValueError, match="would show its answer"):
        script.without_answers(source)


def test_the_labs_need_only_what_an_install_holds(labs):
    texts = [path.read_text(encoding="utf-8") for path in [*labs.rglob("*.py"), *labs.rglob("*.ipynb")]]
    assert not any("ongamelearn.examples" in text for text in texts)
