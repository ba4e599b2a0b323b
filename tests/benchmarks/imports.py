"""A new Python that imports the package, against one that imports pandas."""

import subprocess
import sys
import timeit


def seconds(code):
    def run():
        subprocess.run([sys.executable, "-c", code], check=True)

    return min(timeit.repeat(run, number=1, repeat=7))


def measure():
    ours, theirs = seconds("import lecturelib"), seconds("import pandas")
    yield f"over pandas ({ours:.2f} against {theirs:.2f} s)", ours / theirs, "at most", 1.3
    # The package imports its parts when they are first used, so that cost is measured too.
    ours, theirs = seconds("from lecturelib import iv"), seconds("import linearmodels.iv")
    words = f"with ll.iv, over linearmodels ({ours:.2f} against {theirs:.2f} s)"
    yield words, ours / theirs, "at most", 1.3
