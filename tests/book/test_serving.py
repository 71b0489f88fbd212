import contextlib
import http.client
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
import serve
from serve import JUPYTER_PATH, server_for
from working_copy import VERSION_KEY, WorkingCopy

KERNEL_CHANNELS = 5


def _request(port, path, method="GET", **headers):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as link:
        link.request(method, path, headers=headers)
        reply = link.getresponse()
        return reply.status, str(reply.headers), reply.read().decode()


def _publish(site, version):
    path = site / "_notebooks" / "chapter" / "page.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(metadata={VERSION_KEY: version}), path)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site" / "book").mkdir(parents=True)
    (tmp_path / "site" / "book" / "index.html").write_text("front page")
    _publish(tmp_path / "site", "first")
    return tmp_path / "site"


@contextlib.contextmanager
def _reading(site, copies, **environment):
    """What `make read` runs, and the address that it prints."""
    command = [sys.executable, serve.__file__, site, "--port=0", "--jupyter-port=0"]
    with subprocess.Popen(
        [*command, f"--copies={copies}"],
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as server:
        try:
            line = next(line for line in server.stdout if "Read the book" in line)
            yield server, urlsplit(line.split()[-1])
        finally:
            server.terminate()


def _listening(process):
    return [link.laddr for link in process.net_connections() if link.status == "LISTEN"]


def _once_the_kernel_listens(server):
    """The server's descendants, the hosts that they listen on, and their command lines."""
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        # JupyterLab runs npm for a moment. If it ends while we look, look at all of them again.
        with contextlib.suppress(psutil.NoSuchProcess, psutil.AccessDenied):
            family = psutil.Process(server.pid).children(recursive=True)
            family = [process for process in family if process.status() != psutil.STATUS_ZOMBIE]
            addresses = [_listening(process) for process in family]
            if max(map(len, addresses), default=0) >= KERNEL_CHANNELS:
                hosts = {address.ip for own in addresses for address in own}
                return family, hosts, [process.cmdline() for process in family]
        time.sleep(0.1)
    pytest.fail("the kernel never opened its ports, or a process could not be inspected")


def test_it_serves_the_folder_on_loopback_and_finds_a_free_port(site):
    with server_for(site, 0) as first, server_for(site, first.server_port) as second:
        assert second.server_address[0] == "127.0.0.1"
        assert second.server_port != first.server_port
        threading.Thread(target=second.handle_request, daemon=True).start()
        assert _request(second.server_port, "/book/")[2] == "front page"


@pytest.mark.parametrize(
    ("host", "told"),
    [("127.0.0.1:8000", True), ("localhost", True), ("localhost.example:8000", False), ("", False)],
)
def test_only_a_local_name_learns_where_jupyter_is(site, host, told):
    with server_for(site, 0, lambda: "there") as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        _, headers, body = _request(server.server_port, JUPYTER_PATH, Host=host)
    assert json.loads(body) == ("there" if told else None)
    assert "Access-Control" not in headers


def test_a_copy_is_never_overwritten_but_comes_back_when_deleted(site, tmp_path):
    copy = WorkingCopy(site / "_notebooks", tmp_path / "mine")
    page = copy.folder / "chapter" / "page.ipynb"
    copy.fill()
    page.write_text(work := page.read_text() + "\n\n")
    assert copy.outdated() == []
    _publish(site, "second")
    copy.fill()
    assert page.read_text() == work
    assert copy.outdated() == [Path("chapter/page.ipynb")]
    page.unlink()
    copy.fill()
    assert "second" in page.read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
@pytest.mark.parametrize("stop", ["Ctrl-C", "kill"])
def test_jupyter_needs_its_token_and_stops_with_the_book(site, tmp_path, stop):
    lax = tmp_path / "jupyter_server_config.py"
    lax.write_text("c.IdentityProvider.token = ''")
    with _reading(site, tmp_path / "mine", JUPYTER_CONFIG_DIR=str(tmp_path)) as (server, address):
        token = address.fragment.removeprefix("token=")
        answer = _request(address.port, JUPYTER_PATH)
        port = urlsplit(json.loads(answer[2])).port
        page = "/api/contents/chapter/page.ipynb"
        assert _request(port, page)[0] == 403
        assert _request(port, f"{page}?token=wrong")[0] == 403
        assert _request(port, f"{page}?token={token}", Host="book.example")[0] == 403
        assert _request(port, f"{page}?token={token}")[0] == 200
        assert _request(port, f"/api/kernels?token={token}", "POST")[0] == 201

        family, hosts, commands = _once_the_kernel_listens(server)
        assert len(family) >= 2  # Jupyter and the kernel
        assert hosts == {"127.0.0.1"}
        files = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
        assert token not in str([answer, files, commands])

        if stop == "Ctrl-C":
            os.killpg(server.pid, signal.SIGINT)
        else:
            server.terminate()
        assert server.wait(60) == 0
        _, left = psutil.wait_procs(family, timeout=10)
        assert [process for process in left if process.status() != psutil.STATUS_ZOMBIE] == []
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port))


def test_the_book_is_served_even_if_jupyter_cannot_start(site, tmp_path):
    (tmp_path / "jupyterlab.py").write_text("raise SystemExit(1)")
    with _reading(site, tmp_path / "mine", PYTHONPATH=str(tmp_path)) as (_, address):
        assert _request(address.port, address.path)[2] == "front page"
        assert _request(address.port, JUPYTER_PATH)[2] == "null"
