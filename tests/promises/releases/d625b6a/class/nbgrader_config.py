"""nbgrader's settings for the course's problem sets. Change them as you like."""

import sys

c = get_config()  # noqa: F821

# A cell that runs for longer than this many seconds is stopped, and the next one is run.
c.Execute.timeout = 60
# A test that a student deleted is put back.
c.OverwriteCells.add_missing_cells = True
# The cells to fill in have their own stubs.
c.ClearSolutions.code_stub = {"python": ""}
# Marking needs only a student's own case, so the whole class's are not copied for each.
if {"autograde", "generate_feedback"} & set(sys.argv):
    c.CourseDirectory.ignore = [".ipynb_checkpoints", "*.pyc", "__pycache__", "feedback", "cases"]
