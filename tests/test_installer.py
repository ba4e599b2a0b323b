"""The first start: which installer is asked, with what settings, and what a failure says."""

import os
import re
import shutil
import ssl
import subprocess
import sys
from base64 import b64encode
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from certipy import Certipy
from support import ROOT, copy_of_the_course, uv

import installer

SYSTEMS = [
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
]


def test_uv_is_sent_where_pip_goes(tmp_path):
    listed = f"""\
:env:.index-url='https://mirror.example/simple'
:env:.find-links={f"{tmp_path} {tmp_path / 'gone'}"!r}
download.index-url='https://download.example/simple'
global.cert='/certificates/school.pem'
global.extra-index-url='https://extra.example/simple\\n{(tmp_path / "gone").as_uri()}'
global.index-url='https://global.example/simple'
global.proxy='http://proxy.example:3128'
global.trusted-host='global.example'
install.trusted-host='a.example\\nb.example'
"""
    expected = {
        "UV_DEFAULT_INDEX": "https://mirror.example/simple",
        "UV_INDEX": "https://extra.example/simple",
        "UV_FIND_LINKS": str(tmp_path),
        "UV_INSECURE_HOST": "a.example b.example",
        "SSL_CERT_FILE": "/certificates/school.pem",
        "HTTPS_PROXY": "http://proxy.example:3128",
    }
    assert installer.uv_settings(listed).items() >= expected.items()
    assert not expected.keys() & installer.uv_settings("").keys()


@pytest.fixture
def attempt(tmp_path, monkeypatch):
    """Install with stand-ins for uv and pip, which fail with the words given for them."""

    def attempt(**failures):
        def run(command, **_):
            tool = "pip" if "-c" in command else "newest"
            tool = "uv" if "--python" in command else "fetch" if command[-1] == "uv" else tool
            if "config" in command:
                return subprocess.CompletedProcess(command, 0, b"global.proxy='me:secret@x'", b"")
            attempt.tools.append(tool)
            return subprocess.CompletedProcess(
                command, tool in failures, b"", failures.get(tool, "").encode()
            )

        attempt.tools = []
        monkeypatch.setattr(subprocess, "run", run)
        installer.install(tmp_path, Path(sys.executable), [])
        assert "secret" not in (tmp_path / "install.log").read_text()
        return list(dict.fromkeys(attempt.tools))

    return attempt


@pytest.mark.parametrize(
    ("failures", "tools"),
    [
        ({}, ["fetch", "uv"]),
        ({"uv": "invalid peer certificate"}, ["fetch", "uv", "pip"]),
        ({"fetch": "No matching distribution found for uv"}, ["fetch", "pip"]),
        ({"uv": "No solution", "pip": "ResolutionImpossible"}, ["fetch", "uv", "pip", "newest"]),
    ],
)
def test_it_falls_back_to_pip_and_then_to_other_versions(attempt, capsys, failures, tools):
    assert attempt(**failures) == tools
    assert len(capsys.readouterr().out.splitlines()) <= 4


@pytest.mark.parametrize(("extras", "compiles"), [([], False), (["test"], True)])
def test_only_the_tests_install_waits_for_bytecode(tmp_path, monkeypatch, extras, compiles):
    words = []

    def run(command, **_):
        words.extend(command)
        return subprocess.CompletedProcess(command, 0, b"", b"")

    monkeypatch.setattr(subprocess, "run", run)
    installer.install(tmp_path, Path(sys.executable), extras)
    assert ("--compile-bytecode" in words) == compiles


@pytest.fixture
def private_index(tmp_path):
    """An index on this machine, with one wheel, a password, and a certificate of its own making."""
    (folder := tmp_path / "index" / "lecturelib").mkdir(parents=True)
    installer.pointer_wheel(folder)
    store = Certipy(store_dir=str(tmp_path / "keys"))
    authority = store.create_ca("school")["files"]["cert"]
    own = store.create_signed_pair("index", "school", alt_names=["IP:127.0.0.1"])["files"]

    class Guarded(SimpleHTTPRequestHandler):
        def send_head(self):
            if self.headers["Authorization"] == f"Basic {b64encode(b'ada:word').decode()}":
                return super().send_head()
            return self.send_error(401)

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(own["cert"], own["key"])
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Guarded, directory=folder.parent)) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever).start()
        yield f"https://ada:word@127.0.0.1:{server.server_port}", authority
        server.shutdown()


@pytest.mark.slow
def test_uv_installs_from_the_private_index_that_pip_trusts(private_index, tmp_path, monkeypatch):
    address, authority = private_index
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    settings = {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": address, "no_proxy": "127.0.0.1"}
    for name, value in (settings | {"PIP_NO_CACHE_DIR": "1", "UV_HTTP_RETRIES": "0"}).items():
        monkeypatch.setenv(name, value)
    install = partial(uv, "pip", "install", "--target", tmp_path / "site", "lecturelib")
    with pytest.raises(AssertionError, match="invalid peer certificate"):
        install()
    monkeypatch.setenv("PIP_CERT", authority)
    install()
    assert (tmp_path / "site" / "lecturelib" / "__init__.py").exists()


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ("Retrying after connection broken by NewConnectionError", "Check the network"),
        ("connection broken by SSLError: CERTIFICATE_VERIFY_FAILED", "certificate is not trusted"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("ERROR: Failed building wheel for turbohtml", "no ready-built turbohtml"),
        ("ERROR: No matching distribution found for scipy>=1.15", "no ready-built scipy"),
    ],
)
def test_a_failure_names_its_cause(attempt, said, cause):
    with pytest.raises(installer.InstallError, match=f"(?s){cause}.*install.log"):
        attempt(**dict.fromkeys(("fetch", "pip", "newest"), said))


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", ["3.11.0", "3.12", "3.13", "3.14"])
def test_the_tested_versions_resolve_to_wheels_alone(system, python, tmp_path):
    (tmp_path / "uv.txt").write_text("uv")
    where = ["--python-platform", system, "--python-version", python, "--only-binary=:all:"]
    files = ["pyproject.toml", tmp_path / "uv.txt", "-c", "constraints.txt"]
    found = uv("pip", "compile", *files, *where, "--no-header", "--no-annotate").split()
    assert len(found) > 100
    assert set(found) <= set((ROOT / "constraints.txt").read_text().splitlines())


@pytest.mark.slow
def test_a_first_start_in_a_folder_with_a_foreign_name(tmp_path):
    """On Debian's own Python if it is there. Afterwards a deck needs no network, and no UTF-8."""
    home = copy_of_the_course(tmp_path / "José 经济学")
    python = next(filter(None, [shutil.which("python3.11", path="/usr/bin"), sys.executable]))
    command = [python, "start.py", "replicate", "card-textbook"]
    printed = subprocess.check_output(command, cwd=home, text=True)
    setting_up, _, table = printed.partition("[card-textbook]")
    assert "Figures that differ: 0" in table
    assert len(setting_up.splitlines()) == 4, setting_up
    assert not [each for each in (home / ".venv").rglob("*.pth") if not each.read_bytes().isascii()]
    assert not list((home / ".venv").glob("lib/*/site-packages/sphinx"))

    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    where = "import lecturelib as ll; print(len(ll.load('card')), ascii(ll.__file__))"
    scripts = home / ".venv" / ("Scripts" if os.name == "nt" else "bin")
    found = subprocess.check_output(
        [scripts / "python", "-c", where], cwd=tmp_path, env=os.environ | legacy, text=True
    )
    assert re.match(r"3010 (?!.*site-packages).*lecturelib", found)

    export = [python, "start.py", "export", "slides", "00", "--out", "slides"]
    printed = subprocess.check_output(export, cwd=home, env=os.environ | {"PIP_NO_INDEX": "1"})
    assert b"Setting up" not in printed
    deck = (home / "slides" / "00_start_here.slides.html").read_text(encoding="utf-8")
    assert all(part in deck for part in ("MathJax", "reveal.js", "font/woff"))
    subprocess.run([scripts / "lecturelib", "--version"], cwd=tmp_path, check=True)
