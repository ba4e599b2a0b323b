"""A class, from its roster to its grades and feedback, through nbgrader itself."""

import shutil

import nbformat
import pytest
from problem_sets.classroom import BUILD, ESTIMATE, FULL, Class
from support import nbgrader

from lecturelib.course.contents import problem_sets

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", problem_sets())
def test_a_right_submission_gets_every_automatic_mark_and_a_blank_one_none(tmp_path, name):
    course = Class(tmp_path, name, ["007", "blank"])
    course.submit("007", course.right("007"))
    course.submit("blank", {})
    assert course.grades() == {"007": FULL, "blank": 0}
    released = course.handed_out("release")
    for private in ("click to open", "Model answer", "marking.", "worked = ", course.secret):
        assert private not in released
    cells = course.cells(nbformat.read(course.root / f"release/{name}/{name}.ipynb", 4))
    assert not [name for name, cell in cells.items() if "\n    return " in cell.source]


@pytest.mark.parametrize(
    ("name", "task", "right", "wrong", "hint"),
    [
        ("late", "late", "return itt / compliers", "return itt", "That is the ITT"),
        ("did", "percent", "return np.exp(delta) - 1", "return delta", "That is δ"),
    ],
)
def test_a_usual_mistake_loses_its_function_and_the_estimate(
    tmp_path, name, task, right, wrong, hint
):
    course = Class(tmp_path, name, students := list("abcdef"))
    mistakes = ((each, *pair) for each in students for pair in course.key(each)["mistakes"].items())
    student, _, mistaken = next(each for each in mistakes if each[1].startswith(hint))
    texts = course.right(student, estimate=mistaken)
    assert right in texts[task]
    course.submit(student, texts | {task: texts[task].replace(right, wrong)})
    assert course.grades() == {student: FULL - 5 - ESTIMATE}


def test_each_student_is_marked_on_their_own_case_and_work(tmp_path):
    students = ["ann", "copier", "impostor", "forbidden", "memory", "crash", "loop", "dies"]
    course = Class(tmp_path, "iv", students)
    course.submit("ann", course.right("ann"))
    course.submit("copier", course.right("ann"))

    # This one computes from `case.data`, under another's id and with another's file as their own.
    computed = (
        "plain = ll.iv(case.data, outcome='log_earnings', endogenous='months', "
        "instruments=['voucher', 'near']).estimate['months']"
    )
    texts = course.right("impostor") | {"id": course.right("ann")["id"]}
    folder = course.submit("impostor", texts | {"case": f"{texts['case']}\n{computed}"})
    shutil.copy(folder / "cases/ann.csv", folder / "cases/impostor.csv")

    def changed(student, task, change):
        texts = course.right(student)
        assert change(texts[task]) != texts[task]
        course.submit(student, texts | {task: change(texts[task])})

    changed(
        "forbidden", "standard_error", lambda text: text.replace("y - regressors", "y - fitted")
    )
    only_visible = (
        "from lecturelib.course.contents import exercises\n"
        "key = exercises()['iv.build_two_stage'].solve()\n"
        "seen = {each[0][0]: key.answer(*each) for each in key.trials}\n"
        "answer = lambda y, d, X, Z: seen.get(y[0], 0)"
    )
    changed("memory", "two_stage", lambda _: only_visible)
    changed("crash", "hansen_j", lambda _: "answer = 1 / 0")
    changed("loop", "two_stage", lambda _: "while True: pass")
    changed("dies", "two_stage", lambda _: "import os; os._exit(1)")

    grades = course.grades("--Execute.timeout=20", succeeds=False)
    assert grades == {
        "ann": FULL,
        "copier": BUILD,
        "impostor": FULL,
        "forbidden": FULL - 5,
        "memory": FULL - 4,
        "crash": FULL - 5,
        "loop": FULL - 5,
        "dies": 0,
    }

    assert {path.stem for path in (course.root / "autograded/ann/iv/cases").iterdir()} == {"ann"}

    nbgrader(course.root, "generate_feedback", "iv")
    assert "second regression" in course.handed_out("feedback/forbidden")
    for student in ("copier", "forbidden"):
        feedback = course.handed_out(f"feedback/{student}")
        assert course.secret not in feedback
        assert all(course.key(each)["explanation"] not in feedback for each in students)
        assert student == "copier" or f"{course.key('ann')['plain']:.6f}" not in feedback
        assert f"{course.key('copier')['plain']:.6f}" not in feedback
        assert "bread" not in feedback or "bread" in course.handed_out(f"submitted/{student}")
