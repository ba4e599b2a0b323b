"""What an export refuses, and what it leaves behind. The browser tests look at the pages."""

import signal
import subprocess
import sys
import time

import nbformat
import pytest
from PIL import Image
from support import notebook_at

from lecturelib.course.cli import main
from lecturelib.course.export import FILES
from lecturelib.course.export.folder import RECORD

pytestmark = pytest.mark.slow
ASKED = ("answer = ...", "exercise")
SOLVED = ("answer = 6 * 7\nassert answer == 42", "solution")


@pytest.fixture
def export(tmp_path, capsys):
    """Runs the command. Returns its exit code and its errors."""

    def run(form, *names, out=tmp_path / "out"):
        return main(["export", form, *map(str, names), "--out", str(out)]), capsys.readouterr().err

    return run


@pytest.fixture
def mine(tmp_path):
    return notebook_at(tmp_path / "mine.ipynb", "md # Mine", "print(11 * 13)", ASKED, SOLVED)


def files_in(folder):
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return set(found) - {RECORD}


@pytest.mark.parametrize("form", FILES)
def test_a_failing_notebook_is_named_with_its_cell_and_the_others_go_on(
    form, export, mine, tmp_path
):
    bad = notebook_at(tmp_path / "bad.ipynb", "md # Bad", ASKED, SOLVED, "rate = 1 / 0")
    code, errors = export(form, bad, mine)
    assert code == 2
    assert "bad.ipynb does not run. ZeroDivisionError" in errors
    assert "cell 4:\n    rate = 1 / 0" in errors
    written = files_in(tmp_path / "out")
    assert not [name for name in written if "bad" in name or "partial" in name]
    assert FILES[form].format("mine") in written


def test_outputs_are_fresh_and_the_source_is_untouched(export, mine, tmp_path):
    notebook = nbformat.read(mine, 4)
    notebook.cells[1].outputs = [nbformat.v4.new_output("stream", text="stale\n")]
    nbformat.write(notebook, mine)
    before = mine.read_bytes()
    assert export("student", mine) == (0, "")
    assert nbformat.read(tmp_path / "out" / mine.name, 4).cells[1].outputs[0].text == "143\n"
    assert mine.read_bytes() == before


def test_it_never_overwrites_the_notebook_that_it_reads(export, mine, tmp_path):
    before = mine.read_bytes()
    code, errors = export("student", mine, out=tmp_path)
    assert (code, mine.read_bytes()) == (2, before)
    assert "is a notebook that this export reads" in errors


def test_it_replaces_its_own_file_until_someone_edits_it(export, mine, tmp_path):
    target = tmp_path / "out" / mine.name
    assert export("student", mine)[0] == export("student", mine)[0] == 0
    target.write_text(edited := target.read_text().replace("answer = ...", "answer = 41"))
    code, errors = export("student", mine)
    assert (code, target.read_text()) == (2, edited)
    assert "has changed since it was exported" in errors

    (tmp_path / "out" / RECORD).unlink()
    assert "was not written by an export" in export("student", mine)[1]
    assert target.read_text() == edited


def test_an_interrupt_leaves_no_file(tmp_path):
    slow = notebook_at(tmp_path / "slow.ipynb", "import time\nopen('began', 'w')\ntime.sleep(100)")
    command = [sys.executable, "-m", "lecturelib", "export", "slides", slow, "--out", "out"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while not (tmp_path / "began").exists() and process.poll() is None:
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors) == (130, "lecturelib: Interrupted.\n")
    assert not files_in(tmp_path / "out")


@pytest.mark.parametrize(
    ("form", "content", "message"),
    [
        ("slides", "{", "cannot be read as a notebook"),
        ("slides", [""], "is empty"),
        ("nbgrader", ["1"], "nothing to grade"),
        ("nbgrader", [ASKED, ("answer = 1", "solution")], "cannot be graded"),
        ("nbgrader", [ASKED, ("t = answer = 1\nassert answer == t", "solution")], "uses `t`"),
        ("nbgrader", [ASKED, ("assert 1 + 1 == 2", "solution")], "a point for none"),
        ("nbgrader", [("answer = 42", "exercise"), SOLVED], "would give an answer away"),
        ("student", [("answer = 42", "exercise"), SOLVED], "would give an answer away"),
        ("student", ["import lecturelib as ll\nll.check('iv.attenuation', 0.075)"], "answer away"),
    ],
)
def test_a_notebook_that_will_not_do_is_refused(form, content, message, export, tmp_path):
    path = tmp_path / "odd.ipynb"
    path.write_text(content) if isinstance(content, str) else notebook_at(path, *content)
    code, errors = export(form, path)
    assert code == 2
    assert message in errors
    assert not files_in(tmp_path / "out")


def test_every_closing_assertion_is_part_of_the_hidden_test(export, tmp_path):
    solved = ("a, b = 1, 2\nassert a == 1\nassert b == 2", "Solution")
    export("nbgrader", notebook_at(tmp_path / "two.ipynb", ("a = b = ...", "exercise"), solved))
    answer, test = nbformat.read(tmp_path / "out/source/two/two.ipynb", 4).cells
    assert "assert" not in answer.source
    assert test.source.splitlines()[1:-1] == ["assert a == 1", "assert b == 2"]


def test_a_teachers_own_material_reaches_the_handout_or_is_named(tmp_path, capsys):
    Image.new("RGB", (4, 4)).save(tmp_path / "my Größe.png")
    (tmp_path / "keys.py").touch()
    own = notebook_at(
        tmp_path / "own.ipynb",
        "md ![](<my Größe.png>) costs \\$5 or \\$6, and $x$ is free. [Data](d.csv)",
        "import ipywidgets, keys, lecturelib as ll\nipywidgets.interact(lambda n=3: print(n));",
        ("wages = [3, 5]\nanswer = ...", "exercise"),
        ("assert ll.check('iv.attenuation', 0.1 * 3 / 4)", "solution"),
    )
    for form in ("handout", "student"):
        assert main(["export", form, "--out", str(tmp_path / form), str(own)]) == 0
    said, page = capsys.readouterr().out, (tmp_path / "handout" / "own.html").read_text("utf-8")
    for words in ("widget in cell 2", "link to d.csv", "uses `keys.py` and `my Größe.png`"):
        assert words in said
    for words in ("data:image/png", "<span>$</span>5", "and $x$ is", "wages", "answer is 0.075"):
        assert words in page
    assert "_revealed" not in page


def test_a_notebook_cannot_take_the_place_of_the_handouts_contents(export, tmp_path):
    assert "Rename the notebook" in export("handout", notebook_at(tmp_path / "index.ipynb", "1"))[1]


def test_slides_need_a_slide_type_and_a_name_must_lead_somewhere(export, tmp_path):
    (source := tmp_path / "plain.py").write_text("# %%\nprint(1)\n")
    assert "starts a slide" in export("slides", source)[1]
    assert "Did you mean `05_mte`" in export("slides", "05_mtee")[1]
    assert "Cannot write into" in export("student", source, out=source / "below")[1]


def test_a_handout_keeps_earlier_pages_in_its_contents_and_links(export, mine, tmp_path):
    text = "md # Other\nSee [mine](mine.ipynb) and [gone](gone.ipynb)."
    export("handout", mine)
    export("handout", notebook_at(tmp_path / "other.ipynb", text))
    contents, other = ((tmp_path / "out" / f).read_text() for f in ("index.html", "other.html"))
    assert 'href="mine.html"' in contents
    assert 'href="other.html"' in contents
    assert '<a href="mine.html">mine</a> and gone.' in other
