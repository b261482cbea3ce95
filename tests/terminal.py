"""hookbench as a real process, on a real pseudo-terminal."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import threading
import time
from contextlib import suppress

import psutil

from tests.support import HOOKBENCH, wait_until

_ESCAPES = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[a-zA-Z]")


class Terminal:
    def __init__(self, *args, size=(160, 45), command=HOOKBENCH):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            [*command, *map(str, args)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self._chunks = []
        self._closing = False
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with suppress(OSError):
            while not self._closing:
                if select.select([self._master], [], [], 0.05)[0]:
                    self._chunks.append((time.perf_counter(), os.read(self._master, 1 << 16)))

    @property
    def raw(self):
        return b"".join(data for _, data in self._chunks)

    def forget(self):
        self._chunks = []

    def sees(self, text, seconds=60):
        """When `text` was first written since `forget`."""

        def arrival():
            written = b""
            for moment, data in list(self._chunks):
                written = written[-4000:] + data
                if text.encode() in _ESCAPES.sub(b"", written):
                    return moment
            return None

        return wait_until(arrival, seconds)

    def send(self, keys):
        """Returns when they were sent."""
        moment = time.perf_counter()
        os.write(self._master, keys.encode())
        return moment

    @property
    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def hang_up(self):
        if not self._closing:
            self._closing = True
            self._reader.join()
            os.close(self._master)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        self.hang_up()


def have_ended(processes):
    def has_ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.Error:
            return True

    return all(map(has_ended, processes))
