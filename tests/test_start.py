"""start.py, with real environments and a stand-in for the slow install."""

import importlib.util
import shutil

import pytest
from support import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture
def start(tmp_path):
    home = tmp_path / "my course"
    home.mkdir()
    for name in ("start.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, home)
    spec = importlib.util.spec_from_file_location("start", home / "start.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.runs = [], []
    module.install = module.installs.append
    module.warm_up = lambda: None
    module.run = lambda arguments, folder=None: module.runs.append(arguments) or 0
    return module


def test_it_installs_once_and_passes_arguments_on(start):
    for arguments in ([], ["work", "--port", "9"], ["test", "-k", "iv"], ["test"], ["replicate"]):
        assert start.main(arguments) == 0
    assert start.installs == [[], ["test"]]
    assert start.runs == [
        ["lecturelib", "lab"],
        ["lecturelib", "lab", "work", "--port", "9"],
        ["pytest", "-k", "iv"],
        ["pytest"],
        ["lecturelib", "replicate"],
    ]
    (start.ROOT / "constraints.txt").write_text("numpy==2.0\n")
    start.main([])
    assert start.installs == [[], ["test"], []]


def test_an_interrupted_install_is_redone_from_scratch(start):
    working = start.install

    def interrupted(extras):
        (start.VENV / "half-written").touch()
        raise KeyboardInterrupt

    start.install = interrupted
    with pytest.raises(SystemExit, match="Run the same command again"):
        start.main([])
    start.install = working
    assert start.main([]) == 0
    assert start.installs == [[]]
    assert not (start.VENV / "half-written").exists()


def test_failing_to_add_the_tests_leaves_the_course_usable_offline(start):
    start.main([])
    start.install = lambda extras: "Check the network."
    with pytest.raises(SystemExit, match="Check the network"):
        start.main(["test"])
    assert start.main([]) == 0


def test_an_old_python_is_told_so(start):
    start.OLDEST_PYTHON = (99, 0)
    with pytest.raises(SystemExit, match="needs Python"):
        start.main([])
