"""A throw-away PostgreSQL, in a temporary folder, that listens only on a Unix socket there."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

PASSWORD = "open-sesame"


def programs():
    """The folder of the server's programs, which Debian keeps off the path; or None."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return Path(found[0]).parent if found[0] and os.name == "posix" else None


@contextmanager
def cluster(*settings):
    """Gives the URL of its one database."""
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}  # it will not run as root
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        if owner:
            shutil.chown(folder, **owner)
        data, secret, log = (Path(folder, name) for name in ("data", "secret", "log"))
        secret.write_text(PASSWORD)
        secret.chmod(0o644)
        making = ["-U", "loader", "-A", "password", "--pwfile", secret, "-E", "UTF8", "--no-locale"]
        initdb = [programs() / "initdb", "--no-sync", *making, data]
        subprocess.run(initdb, cwd=folder, check=True, stdout=subprocess.DEVNULL, **owner)
        options = [f"--{each}" for each in ("listen_addresses=", *settings)]
        serve = [programs() / "postgres", "-D", data, "-k", folder, "-p", "5432", *options]
        with (
            log.open("w") as written,
            subprocess.Popen(serve, cwd=folder, stderr=written, **owner) as server,
        ):
            try:
                while "ready to accept connections" not in log.read_text():
                    if server.poll() is not None:
                        raise RuntimeError(f"PostgreSQL did not start:\n{log.read_text()}")
                    time.sleep(0.05)
                yield f"postgresql://loader:{PASSWORD}@/postgres?host={folder}&port=5432"
            finally:
                server.send_signal(signal.SIGQUIT)
