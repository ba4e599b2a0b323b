import dataclasses
import subprocess
import sys

import pytest

import lecturelib as ll
from lecturelib.course import replication
from lecturelib.course.cli import main
from lecturelib.course.replication import FOLDER_VARIABLE, agrees, replications, sources_in


@pytest.mark.parametrize("name", replications())
def test_published_figures_are_reproduced(name):
    if missing := replications()[name].missing(sources_in(None)):
        pytest.skip(f"needs {missing[0]}, which is not bundled; set {FOLDER_VARIABLE}")
    table = ll.replicate(name)
    assert len(table) > 0
    assert table["match"].all(), table


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("0.132", 0.13151, True),
        ("0.132", 0.13149, False),
        ("0.020", 0.0206, False),
        ("-0.159", 0.159, False),
        ("26.99332", 26.9935, True),
        ("26.99332", 26.9937, False),
        ("3010", 3009, False),
        ("0.1", float("nan"), False),
    ],
)
def test_the_rule_for_a_match(printed, value, expected):
    assert agrees(printed, value) is expected


def test_the_command_lists_figures_and_says_what_it_could_not_run(capsys, monkeypatch):
    monkeypatch.delenv(FOLDER_VARIABLE, raising=False)
    assert main(["replicate", "card-textbook", "quarter-of-birth"]) == 0
    printed = capsys.readouterr().out
    assert "0.132" in printed
    assert "Not run: needs ak91.csv.gz" in printed


def test_the_command_fails_on_a_figure_that_differs(capsys, monkeypatch):
    wrong = dataclasses.replace(replications()["card-textbook"], figures={"IV: educ": "0.133"})
    monkeypatch.setattr(replication, "replications", lambda: {"wrong": wrong})
    assert main(["replicate"]) == 1
    assert "NO" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "no folder"), (b"not gzip", "cannot be read"), (b"", "cannot be read")],
)
def test_a_bad_data_folder_is_explained(tmp_path, capsys, content, message):
    folder = tmp_path / "data"
    if content is not None:
        folder.mkdir()
        (folder / "ak91.csv.gz").write_bytes(content)
    assert main(["replicate", "quarter-of-birth", "--data", str(folder)]) == 2
    assert message in capsys.readouterr().err


def test_a_reader_that_stops_early_gets_no_traceback():
    command = [sys.executable, "-m", "lecturelib", "replicate", "minneapolis"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
