"""Stands between a program that a test starts and the kernel, to fail or hold up its system calls.

It uses seccomp's notifications (seccomp_unotify(2)), which unlike a preloaded library also catch
the writes that the C library makes for stdio, and work under the sanitizers.
"""

import ctypes
import fcntl
import functools
import os
import select
import socket
import struct
import subprocess
import threading
from contextlib import suppress
from typing import NamedTuple

import pytest

ON_A_DESCRIPTOR = ["write", "writev", "pwrite64", "fsync", "fdatasync", "ftruncate", "pread64"]
ON_A_PATH = ["rename", "unlink", "mkdir", "access"]
AT_A_PATH = ["renameat", "renameat2", "unlinkat", "mkdirat", "openat", "faccessat"]
CHANGES = [name for name in ON_A_DESCRIPTOR + ON_A_PATH + AT_A_PATH
           if name not in ("pread64", "openat", "access", "faccessat")]  # fmt: skip
HOLD = -1

# From <seccomp.h> and <linux/seccomp.h>.
ALLOW, NOTIFY, CONTINUE = 0x7FFF0000, 0x7FC00000, 1
RECEIVE, SEND = 0xC0502100, 0xC0182101
NOTICE, RESPONSE = struct.Struct("QIIiIQ6Q"), struct.Struct("QqiI")


class Call(NamedTuple):
    name: str
    path: str


class Interceptor:
    """Give `install` to Popen as preexec_fn. decide(Call) then hears of each call of those names,
    and returns None to let it be made, an errno for it to fail with, or HOLD until release()."""

    def __init__(self, names, decide):
        self.library = ctypes.CDLL("libseccomp.so.2")
        self.library.seccomp_init.restype = ctypes.c_void_p
        self.filter = ctypes.c_void_p(self.library.seccomp_init(ALLOW))
        self.names = {self.library.seccomp_syscall_resolve_name(n.encode()): n for n in names}
        for number in self.names:
            self.library.seccomp_rule_add(self.filter, NOTIFY, number, 0)
        self.decide, self.held, self.listener = decide, [], -1
        self.ours, self.theirs = socket.socketpair()
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def install(self):
        if self.library.seccomp_load(self.filter) != 0:
            raise OSError("no seccomp")
        socket.send_fds(self.theirs, [b"."], [self.library.seccomp_notify_fd(self.filter)])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        """Calls that come later fail, so the program should have ended."""
        self.theirs.close()
        self.thread.join()
        self.ours.close()
        self.library.seccomp_release(self.filter)

    def release(self):
        while self.held:
            self.respond(self.held.pop(), None)

    def respond(self, notice, errno):
        with suppress(OSError):  # the caller was killed meanwhile
            response = RESPONSE.pack(notice, 0, -(errno or 0), 0 if errno else CONTINUE)
            fcntl.ioctl(self.listener, SEND, response)

    def serve(self):
        for listener in socket.recv_fds(self.ours, 1, 1)[1]:  # none if no program was started
            self.listener = listener
            events = select.poll()
            for fd in (self.listener, self.ours):
                events.register(fd, select.POLLIN)
            while events.poll() == [(self.listener, select.POLLIN)]:
                with suppress(FileNotFoundError):  # the caller was killed meanwhile
                    self.serve_one()
            os.close(self.listener)

    def serve_one(self):
        fcntl.ioctl(self.listener, RECEIVE, buffer := bytearray(NOTICE.size))
        notice, thread, _, number, _, _, *arguments = NOTICE.unpack(buffer)
        name, verdict = self.names[number], None
        try:
            if path := path_of(thread, name, arguments):
                verdict = self.decide(Call(name, path))
        finally:
            if verdict == HOLD:
                self.held.append(notice)
            else:
                self.respond(notice, verdict)


def path_of(thread, name, arguments):
    """As the program gave it, or for a descriptor in full. Empty if the thread has gone."""
    with suppress(OSError):
        if name in ON_A_DESCRIPTOR:
            return os.readlink(f"/proc/{thread}/fd/{arguments[0]}")
        with open(f"/proc/{thread}/mem", "rb", buffering=0) as memory:
            memory.seek(arguments[name in AT_A_PATH])
            return os.fsdecode(memory.read(256).partition(b"\0")[0])
    return ""


@functools.cache
def can_intercept():
    calls = []
    with suppress(OSError, subprocess.SubprocessError), Interceptor(["openat"], calls.append) as it:
        subprocess.run(["cat", "/dev/null"], preexec_fn=it.install, check=True)
    return Call("openat", "/dev/null") in calls


needs_interception = pytest.mark.skipif(
    not can_intercept(), reason="system calls cannot be intercepted here"
)
