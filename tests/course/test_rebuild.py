import nbformat
import pytest

import lecturelib as ll
from lecturelib.course.rebuild import rebuild


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "lecture.py"
    path.write_text("# %%\nprint(6 * 7)\n")
    return path


def test_a_rebuild_runs_the_source_and_is_repeatable(source):
    first = rebuild(source).read_bytes()
    assert nbformat.reads(first.decode(), 4).cells[0].outputs[0].text == "42\n"
    assert rebuild(source).read_bytes() == first


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "does not run"), ("import warnings; warnings.warn('x')", "warns")],
)
def test_a_failure_leaves_the_old_notebook(source, code, message):
    before = rebuild(source).read_bytes()
    source.write_text(f"# %%\n{code}\n")
    with pytest.raises(ll.InputError, match=message):
        rebuild(source)
    assert source.with_suffix(".ipynb").read_bytes() == before


def test_an_edit_made_only_in_the_notebook_is_not_lost(source):
    target = rebuild(source)
    target.write_text(target.read_text().replace("6 * 7", "6 * 8"))
    with pytest.raises(ll.InputError, match="has edits"):
        rebuild(source)
    assert "6 * 8" in target.read_text()
    assert "6 * 7" in rebuild(source, force=True).read_text()


def test_a_progress_bar_leaves_nothing_in_the_notebook(source):
    source.write_text(
        "# %%\nfrom lecturelib import progress\nprogress.PATIENCE = 0\n"
        "assert progress._in_kernel()\n"
        "print(sum(progress.with_progress(range(5), 'Adding')))\n"
    )
    (cell,) = nbformat.read(rebuild(source), 4).cells
    assert [output.text for output in cell.outputs] == ["10\n"]
