"""Record a release. See docs/releases.md.

cd tests && PYTHONPATH=CHECKOUT python -m promises.record NAME
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path


class WithoutArrow:
    """A student's install has no pyarrow. With it, pandas would pickle text as Arrow arrays."""

    @staticmethod
    def find_spec(name, *_):
        if name == "pyarrow":
            raise ModuleNotFoundError(name=name)


def main():
    parser = argparse.ArgumentParser("promises.record", description="Record a release.")
    parser.add_argument("name", help="of the new folder in tests/promises/releases")
    name = parser.parse_args().name
    sys.meta_path.insert(0, WithoutArrow)

    from promises.record import classes, coursework, interface, pickles
    from promises.records import FOLDER

    import lecturelib as ll

    if (FOLDER / name).exists():
        parser.error(f"{name} is recorded already, and a record is not made twice.")
    print(f"Recording {Path(ll.__file__).parent}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in (pickles, coursework, classes, interface):
            part.write(Path(scratch))
        shutil.copytree(scratch, FOLDER / name, ignore=shutil.ignore_patterns(".ipynb_checkpoints"))
    (FOLDER / name).chmod(0o755)


main()
