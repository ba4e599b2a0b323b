"""Store a class's folder, with one right submission waiting to be marked."""

from problem_sets.classroom import Class
from promises.records import PROBLEM_SET, STUDENT


def write(folder):
    course = Class(folder, PROBLEM_SET, [STUDENT])
    course.submit(STUDENT, course.right(STUDENT))
