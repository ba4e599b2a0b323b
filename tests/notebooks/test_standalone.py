"""What a lecture does with the standard libraries needs nothing of ours but the data."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import lecturelib as ll
from lecturelib.course.notebooks import lectures, tagged
from lecturelib.course.running import run

ONLY_LOAD = """
def _leave_only_load():
    import sys, types
    from lecturelib import load
    for name in [name for name in sys.modules if name.startswith("lecturelib")]:
        del sys.modules[name]
    sys.modules["lecturelib"] = types.ModuleType("lecturelib")
    sys.modules["lecturelib"].load = load
_leave_only_load()
"""
CHAPTERS = [path for path in lectures() if not path.name.startswith("00")]


def run_alone(cells, folder):
    run(new_notebook(cells=[new_code_cell(ONLY_LOAD), *cells]), folder / "standalone.ipynb")


@pytest.mark.slow
@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_standalone_cells_run_in_a_new_kernel(path, tmp_path):
    cells = [cell for cell in nbformat.read(path, 4).cells if tagged(cell, "standalone")]
    assert cells
    run_alone(cells, tmp_path)
    assert any(cell.outputs for cell in cells)


def test_that_kernel_offers_nothing_else(tmp_path):
    cell = new_code_cell("import lecturelib as ll\nll.ols(ll.load('fish'))")
    with pytest.raises(ll.InputError, match="no attribute 'ols'"):
        run_alone([cell], tmp_path)
