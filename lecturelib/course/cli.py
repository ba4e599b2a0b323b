"""The ``lecturelib`` command."""

import argparse
import io
import os
import sys
from importlib.metadata import version
from pathlib import Path

from lecturelib.course.notebooks import lectures, problem_set_notebooks
from lecturelib.errors import InputError, counted, listing
from lecturelib.paths import IN_CHECKOUT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("lecturelib", description="A course in causal econometrics.")
    parser.add_argument("--version", action="version", version=version("lecturelib"))
    commands = parser.add_subparsers(dest="command", required=True)

    lab = commands.add_parser(
        "lab",
        help="open the course in JupyterLab",
        usage="lecturelib lab [DIR] [--paired] [--new-editions] [JUPYTERLAB FLAGS]",
        description="Copy the notebooks into DIR (default: coursework) and start JupyterLab there. "
        "A file that is there already is never overwritten. Other flags, such as --no-browser "
        "or --port 9000, go to JupyterLab.",
    )
    for flag, words in {
        "--paired": "from now on, keep a .py twin of each notebook, which suits git",
        "--new-editions": "put the course's newer notebooks beside yours",
        "--hub": "run as a student's server under JupyterHub",
    }.items():
        lab.add_argument(flag, action="store_true", help=words)
    replicate = commands.add_parser("replicate", help="recompute the published figures")
    replicate.add_argument("names", nargs="*", metavar="NAME", help="tables (default: all)")
    replicate.add_argument("--data", metavar="DIR", help="folder of the data that are not bundled")

    export = commands.add_parser(
        "export",
        help="make slides, a handout or coursework",
        description="Run each notebook and write it into DIR, as offline slides, a static site, "
        "a notebook without solutions, or nbgrader's source. A file that someone has changed is "
        "never overwritten.",
    )
    export.add_argument("format", choices=["slides", "handout", "student", "nbgrader"])
    export.add_argument(
        "notebooks",
        nargs="*",
        metavar="NOTEBOOK",
        help="a file, a folder of them, or a lecture's number (default: all lectures)",
    )
    export.add_argument("--out", required=True, type=Path, metavar="DIR")

    assign = commands.add_parser(
        "assign",
        help="give each student of a class a problem set with a case of their own",
        description="Write an nbgrader course folder into DIR. Run it again for a late student or "
        "another set: nobody's case changes, and nothing that you edited is overwritten.",
    )
    assign.add_argument("name", metavar="NAME", help="iv, late, mte, dose, did or rd")
    assign.add_argument(
        "--roster", required=True, type=Path, metavar="FILE", help="a table with a column `id`"
    )
    assign.add_argument("--out", required=True, type=Path, metavar="DIR")

    rebuild = commands.add_parser("rebuild", help="re-execute notebooks from their .py sources")
    rebuild.add_argument(
        "sources", nargs="*", type=Path, metavar="SOURCE", help="default: all lectures"
    )
    rebuild.add_argument(
        "--force", action="store_true", help="discard edits made only in the .ipynb"
    )
    return parser


def _replicate(names: list[str], folder: str | None) -> int:
    from lecturelib.course.replication import replicate, replications, sources_in

    sources, known = sources_in(folder), replications()
    matched = differing = not_run = 0
    for name in names or known:
        if name in known and (missing := known[name].missing(sources)):
            print(f"[{name}] Not run: needs {listing(missing, quote='', most=3)}.\n")
            not_run += 1
            continue
        table = replicate(name, data=folder)
        print(f"[{name}] Lecture {known[name].lecture}. {table!r}\n", flush=True)
        matched += int(table["match"].sum())
        differing += int((~table["match"]).sum())
    print(f"Figures that match: {matched:,}. Figures that differ: {differing:,}.")
    if not_run:
        print(f"Not run: {counted(not_run, 'table')}. Name the folder of their files with --data.")
    return 1 if differing else 0


def _export(form: str, names: list[str], out: Path) -> int:
    from lecturelib.course.export import export

    failures = export(form, names, out.expanduser(), lambda line: print(line, flush=True))
    if failures:
        raise InputError("\n\n".join(map(str, failures)))
    print(f"Done. The files are in {out.expanduser().resolve()}")
    return 0


def _rebuild(sources: list[Path], force: bool) -> int:
    from lecturelib.course.rebuild import rebuild

    if not sources and not IN_CHECKOUT:
        raise InputError("Name the .py files to rebuild. The installed lectures are left alone.")
    for source in sources or lectures(".py") + problem_set_notebooks(".py"):
        print(f"Rebuilt {rebuild(source.with_suffix('.py'), force=force).name}", flush=True)
    return 0


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console may lack a folder's letters
    try:
        if arguments[:1] == ["lab"] and not {"-h", "--help"} & set(arguments):
            from lecturelib.course.lab import open_lab

            open_lab(arguments[1:])
            return 0
        options, rest = _parser().parse_known_args(arguments)
        if options.command == "export" and not any(each.startswith("-") for each in rest):
            options.notebooks += rest  # argparse takes none that follow --out DIR
        elif rest:
            _parser().error(f"unrecognized arguments: {' '.join(rest)}")
        if options.command == "replicate":
            return _replicate(options.names, options.data)
        if options.command == "assign":
            from lecturelib.course.classes.assign import assign

            assign(options.name, options.roster, options.out.expanduser())
            return 0
        if options.command == "export":
            return _export(options.format, options.notebooks, options.out)
        return _rebuild(options.sources, options.force)
    except InputError as error:
        print(f"lecturelib: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("lecturelib: Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # whoever read the output, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
