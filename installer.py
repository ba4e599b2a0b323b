"""Install the course into start.py's environment: with uv, which is quick, or else with pip.

It runs before anything is installed, so it uses the standard library alone.
"""

import ast
import os
import re
import subprocess
import tempfile
import tomllib
import zipfile
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

ROOT = Path(__file__).resolve().parent
CONSTRAINTS = "constraints.txt"
ASSETS = {
    "sphinx-revealjs": (
        "sphinx_revealjs",
        "/dist/reveal.js /dist/reveal.css /plugin/notes/notes.js .woff LICENSE",
    ),
    "django-static-mathjax": ("mathjax", "/es5/tex-svg-full.js LICENSE"),
}
"""Packages from which the exports read a few files: each one's folder, and those files' endings."""
CAUSES = {
    r"No space left|not enough space|Disk quota": "The disk is full. The course needs about 1 GB.",
    r"CERTIFICATE_VERIFY_FAILED|invalid peer certificate|TLS CA certificate": (
        "The package index's certificate is not trusted. Behind a company's or a university's "
        "proxy, ask for its certificate and run: python3 -m pip config set global.cert FILE"
    ),
    r"NewConnectionError|ProxyError|timed out|Failed to establish|connection broken": (
        "The package index cannot be reached. Check the network, and run this command again."
    ),
}
"""What pip says of a failure that other versions would not mend."""
# A .pth file would do this job, but Python reads it in the system's code page, and skips it if
# iCloud has marked it hidden.
POINTER = '''"""Stands in for lecturelib, whose files stay in the course's folder."""
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location(__name__, os.fsdecode({path!r}))
sys.modules[__name__] = module = module_from_spec(spec)
spec.loader.exec_module(module)
'''


class InstallError(Exception):
    """Its message names the cause and the remedy."""


def requirements(extras: list[str]) -> tuple[list[str], list[str]]:
    """The packages that the course needs whole, and those of which it needs a few files."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = project["dependencies"] + [
        line for extra in extras for line in project["optional-dependencies"][extra]
    ]
    assets = [line for line in lines if line.startswith(tuple(ASSETS))]
    return [line for line in lines if line not in assets], assets


def pointer_wheel(folder: Path) -> Path:
    """A wheel that holds the `lecturelib` command, and the way to this folder's code."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name, script = f"lecturelib-{project['version']}", project["scripts"]["lecturelib"]
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: lecturelib\nVersion: {project['version']}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": f"[console_scripts]\nlecturelib = {script}\n",
    }
    files = {f"{name}.dist-info/{file}": text for file, text in about.items()}
    files["lecturelib/__init__.py"] = POINTER.format(
        path=os.fsencode(ROOT / "lecturelib" / "__init__.py")
    )
    record = f"{name}.dist-info/RECORD"
    files[record] = "".join(f"{file},,\n" for file in [*files, record])
    with zipfile.ZipFile(path := folder / f"{name}-py3-none-any.whl", "w") as wheel:
        for file, text in files.items():
            wheel.writestr(file, text)
    return path


def uv_settings(listed: str) -> dict[str, str]:
    """The variables that send uv where `pip config list` says that pip goes."""
    found = re.findall(r"^(global|install|:env:)\.([\w-]+)=(.*)$", listed, re.MULTILINE)
    found.sort(key=lambda each: ("global", "install", ":env:").index(each[0]))
    pip: dict[str, str] = {name: ast.literal_eval(value) for _, name, value in found}

    def places(name: str) -> list[str]:
        """pip passes over a folder that is not there, and uv would stop at it."""
        return [each for each in pip.get(name, "").split() if _exists(each)]

    settings = {
        "UV_DEFAULT_INDEX": pip.get("index-url", ""),
        "UV_INDEX": " ".join(places("extra-index-url")),
        "UV_FIND_LINKS": ",".join(places("find-links")),
        "UV_INSECURE_HOST": " ".join(pip.get("trusted-host", "").split()),
        "UV_CONSTRAINT": " ".join(places("constraint")),
        "SSL_CERT_FILE": pip.get("cert", ""),
        "SSL_CLIENT_CERT": pip.get("client-cert", ""),
        **dict.fromkeys(("HTTP_PROXY", "HTTPS_PROXY"), pip.get("proxy", "")),
        "UV_OFFLINE": "1" * (pip.get("no-index", "").lower() in ("1", "true", "yes", "on")),
        "UV_NO_CACHE": "1" * ("no-cache-dir" in pip),
        "UV_INDEX_STRATEGY": "unsafe-best-match",  # pip's rule for several indexes
        "UV_SYSTEM_CERTS": "1",
        "UV_NO_CONFIG": "1",
    }
    return {name: value for name, value in settings.items() if value}


def _exists(place: str) -> bool:
    if place.startswith("file:"):
        return Path(url2pathname(urlsplit(place).path)).exists()
    return "://" in place or Path(place).exists()


def cause_of(output: str) -> str | None:
    return next((cause for sign, cause in CAUSES.items() if re.search(sign, output)), None)


class Installer:
    """Keeps what the installers print in `log`, and prints a line for each step."""

    def __init__(self, python: Path, log: Path) -> None:
        self.python, self.log, self.said = python, log, ""
        self.pip = [str(python), "-m", "pip", "--disable-pip-version-check"]
        log.write_text("")

    def succeeds(self, command: list[str], settings: dict[str, str] | None = None) -> bool:
        environment = os.environ | {"PYTHONUTF8": "1"} | (settings or {})
        try:
            done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True)
        except OSError as error:  # as when a policy forbids a downloaded program to run
            done = subprocess.CompletedProcess(command, 1, b"", str(error).encode())
        self.said = (done.stdout + done.stderr).decode(errors="replace")
        if "config" not in command:  # an index's address may hold a password
            with self.log.open("a", encoding="utf-8") as log:
                log.write(self.said)
        return done.returncode == 0

    def with_uv(self, scratch: Path, steps: list[list[str]]) -> bool:
        print("  Fetching uv, a quick installer.", flush=True)
        fetch = [
            "install",
            "--only-binary=:all:",
            "--target",
            str(scratch),
            "-c",
            CONSTRAINTS,
            "uv",
        ]
        if not self.succeeds([*self.pip, *fetch]):
            self.stop_if_hopeless()
            return False
        self.succeeds([*self.pip, "config", "list"])
        settings = uv_settings(self.said)
        uv = next(scratch.glob("*/uv.exe" if os.name == "nt" else "bin/uv"), "uv")
        command = [str(uv), "pip", "install", "--python", str(self.python), "--only-binary=:all:"]
        print("  Downloading and unpacking the packages.", flush=True)
        return all(self.succeeds([*command, "-c", CONSTRAINTS, *step], settings) for step in steps)

    def with_pip(self, steps: list[list[str]]) -> None:
        for words, options in (
            ("uv could not do it. Using pip, which takes a few minutes.", ["-c", CONSTRAINTS]),
            ("The tested versions are not to be had for this computer. Trying others.", []),
        ):
            print(f"  {words}", flush=True)
            wheels = "--only-binary=:all:" if options else "--prefer-binary"
            if all(self.succeeds([*self.pip, "install", wheels, *options, *s]) for s in steps):
                return
            self.stop_if_hopeless()
        pattern = (
            r"(?:No matching distribution found for|Failed (?:building wheel for|to build)) (\S+)"
        )
        cause = "The install failed."
        if missing := re.search(pattern, self.said):
            cause = (
                f"There is no ready-built {missing[1]} for this computer and this Python. Start "
                "the course with a 64-bit Python from 3.11 to 3.14."
            )
        raise InstallError(f"{cause}\nThe details are in {self.log}")

    def stop_if_hopeless(self) -> None:
        if cause := cause_of(self.said):
            raise InstallError(f"{cause}\nThe details are in {self.log}")


def install(environment: Path, python: Path, extras: list[str]) -> None:
    installer, (whole, assets) = (
        Installer(python, environment / "install.log"),
        requirements(extras),
    )
    with tempfile.TemporaryDirectory() as scratch:
        wheel = str(pointer_wheel(Path(scratch)))
        steps = [whole, ["--no-deps", *assets], ["--no-deps", "--force-reinstall", wheel]]
        # A student's start compiles only what it imports. The tests start Python hundreds of times,
        # and where PYTHONDONTWRITEBYTECODE is set, as in many containers, each would compile anew.
        compiling = ["--compile-bytecode"] if "test" in extras else []
        if not installer.with_uv(Path(scratch, "uv"), [[*compiling, *whole], *steps[1:]]):
            installer.with_pip(steps)
    for pattern in ("Lib/site-packages", "lib/*/site-packages"):
        for site in environment.glob(pattern):
            for folder, endings in ASSETS.values():
                _keep_only(site / folder, tuple(endings.split()))


def _keep_only(folder: Path, endings: tuple[str, ...]) -> None:
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_file() and not path.as_posix().endswith(endings):
            path.unlink()
        elif path.is_dir() and not any(path.iterdir()):
            path.rmdir()
