"""Store a student's notebook, and the folder that a teacher exported an assignment into."""

import shutil
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from promises import jupyter
from promises.commands import export
from promises.records import NOTEBOOK, PAIRED

import lecturelib as ll
from lecturelib.course import pairs

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
STUDENT = [
    ("setup", 'import lecturelib as ll\n\nll.use_theme()\ncard = ll.load("card")'),
    ("explorer", 'll.explore("start.selection", selection=0.3)'),
    (
        "exercise",
        'means = card.groupby("nearc4")["educ"].mean()\n'
        'answer = means[1] - means[0]\nll.check("start.gap", answer)',
    ),
    ("exercise", 'answer = "rd"\nll.check("own.cutoff", answer)'),
    (
        "work",
        'fit = ll.iv(card.dropna(subset="IQ"), outcome="lwage", endogenous="educ",\n'
        '            instruments="nearc4", controls="age")\nfit',
    ),
    ("exercise", 'answer = fit.estimate["educ"]\nll.check("own.same_rows", answer)'),
    (
        "exercise",
        'mine = ll.Exercise(lambda: ll.Key(0.25, {"That is the ITT.": 0.1}), "Divide.", "Good.")\n'
        "ll.check(mine, 0.1 / 0.4)",
    ),
]
TEACHER = [
    ("exercise", "answer = ..."),
    ("solution", "answer = 0.1 / 0.4\nassert answer == 0.25"),
]


def _notebook(text, cells, metadata):
    code = [
        new_code_cell(source, id=f"cell-{number}", metadata={"tags": [tag]})
        for number, (tag, source) in enumerate(cells)
    ]
    return new_notebook(cells=[new_markdown_cell(text, id="text"), *code], metadata=metadata)


def write(folder):
    target = folder / NOTEBOOK
    target.parent.mkdir()
    lecture = nbformat.read(Path(ll.__file__).parent.parent / "notebooks" / target.name, 4)
    notebook = _notebook("# Start here\n\nMy notes: a gap is no effect.", STUDENT, lecture.metadata)
    jupyter.save(jupyter.run(notebook, target.parent), target)

    paired = shutil.copytree(target.parent, (folder / PAIRED).parent)
    (paired / pairs.CONFIG).write_text(pairs.PAIRING)
    assert pairs.reconcile(folder / PAIRED) is None

    source = folder / "homework.ipynb"
    nbformat.write(_notebook("Divide an ITT of 0.1 by a take-up of 0.4.", TEACHER, KERNEL), source)
    for form in ("student", "nbgrader"):
        assert export(form, source, folder / "exported") == 0
