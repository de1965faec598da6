"""nginx on loopback, running the configurations that fjord ships with only their ports changed."""

import socket
import subprocess
from contextlib import contextmanager

from harness import ROOT, wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def shipped(name, ports):
    """Returns a file of systemd/, with other ports in place of its own."""
    text = (ROOT / "systemd" / name).read_text()
    for own, other in ports.items():
        assert f"127.0.0.1:{own}" in text
        text = text.replace(f"127.0.0.1:{own}", f"127.0.0.1:{other}")
    return text


@contextmanager
def nginx(folder, port, configuration):
    """Runs nginx with `configuration` in its http block, which listens on `port`."""
    paths = "".join(f"{kind}_temp_path {folder};" for kind in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
    (folder / "nginx.conf").write_text(f"daemon off; master_process off; pid nginx.pid; events {{}}\n"
                                       f"http {{ access_log off; {paths}\n{configuration}\n}}")
    with subprocess.Popen(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]) as process:
        try:
            wait_for(lambda: process.poll() is not None or is_listening(port), "nginx")
            assert process.poll() is None, (folder / "nginx.log").read_text()
            yield port
        finally:
            process.kill()


def nginx_in_front(daemon, folder, listen_options="", settings=""):
    """Serves the daemon under /fjord/, and yields the port."""
    port = free_port()
    location = shipped("nginx-fjord.conf", {8470: daemon.port})
    return nginx(folder, port, f"server {{ listen 127.0.0.1:{port} {listen_options}; {settings}\n{location} }}")
