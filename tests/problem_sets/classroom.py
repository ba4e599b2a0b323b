"""A teacher's folder for a class, and submissions to it."""

import csv
import json
import shutil

import nbformat
import pandas as pd
from problem_sets.study import model
from support import nbgrader

from lecturelib.course.classes.assign import assign

BUILD, SITUATION, ESTIMATE = 15, 8, 7
FULL = BUILD + SITUATION + ESTIMATE


def autograde(root, name, *flags, **options):
    """Each student's automatic marks."""
    nbgrader(root, "autograde", name, *flags, **options)
    nbgrader(root, "export")
    with (root / "grades.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {float(row["max_score"]) for row in rows} == {FULL + 20}
    return {row["student_id"]: float(row["score"]) for row in rows}


class Class:
    def __init__(self, folder, name, students):
        self.root, self.name = folder / "class", name
        (self.root / "teacher").mkdir(parents=True)
        self.secret = "5e" * 32  # so that the cases are the same in every run
        (self.root / "teacher/secret.txt").write_text(self.secret)
        (folder / "roster.csv").write_text("\n".join(["id", *students]))
        assign(name, folder / "roster.csv", self.root, say=lambda _: None)
        nbgrader(self.root, "generate_assignment", name)
        self.source = self.cells(nbformat.read(self.root / f"source/{name}/{name}.ipynb", 4))

    @staticmethod
    def cells(notebook):
        marked = ((cell.metadata.get("nbgrader", {}), cell) for cell in notebook.cells)
        return {role["grade_id"]: cell for role, cell in marked if role.get("solution")}

    def key(self, student):
        path = self.root / f"teacher/{self.name}/keys/{student}.json"
        return json.loads(path.read_bytes())["answers"]

    def solved(self, student):
        """The model's answers, from what was handed out."""
        case = self.root / f"release/{self.name}/cases/{student}"
        story = case.with_suffix(".txt").read_text(encoding="utf-8")
        return model(self.name)(story, pd.read_csv(case.with_suffix(".csv")))

    def right(self, student, **changed):
        """The text of each cell, in a submission that has everything right but what is changed."""
        answers = self.solved(student) | changed
        text = {
            name: repr(x if x is None or isinstance(x, str) else float(x))
            for name, x in answers.items()
        }
        return {name: cell.source for name, cell in self.source.items()} | {
            "id": f"case = ll.case({self.name!r}, student={student!r})",
            "case": "\n".join(f"{name} = {value}" for name, value in text.items()),
        }

    def submit(self, student, texts):
        folder = self.root / "submitted" / student / self.name
        shutil.copytree(self.root / "release" / self.name, folder)
        notebook = nbformat.read(folder / f"{self.name}.ipynb", 4)
        for name, text in texts.items():
            self.cells(notebook)[name].source = text
        nbformat.write(notebook, folder / f"{self.name}.ipynb")
        return folder

    def grades(self, *flags, **options):
        return autograde(self.root, self.name, *flags, **options)

    def handed_out(self, *folders):
        paths = (path for folder in folders for path in (self.root / folder).rglob("*"))
        return "".join(path.read_text(encoding="utf-8") for path in paths if path.is_file())
