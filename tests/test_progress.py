"""The progress bar outside a notebook."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "before",
    ["", "import ipykernel", "import ipykernel, IPython; IPython.InteractiveShell.instance()"],
    ids=["script", "script that imports ipykernel", "IPython without a kernel"],
)
def test_slow_work_adds_nothing_to_a_programs_output(before):
    script = (
        f"{before}\nfrom lecturelib import progress\nprogress.PATIENCE = 0\n"
        "print(sum(progress.with_progress(range(5), 'Adding')))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "10\n"
