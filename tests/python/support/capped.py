"""Runs a test's function in a fresh interpreter, under caps on memory and processor time."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and sets limits")


def address_space():
    """Of this process, in bytes."""
    return int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")


counts_allocations = pytest.mark.skipif(
    sys.platform != "linux" or not hasattr(ctypes.CDLL(None), "mallinfo2"),
    reason="needs glibc 2.33 or later",
)


def allocated():
    """Bytes in use. Unlike resident memory, they do not move with the gaps in the heap."""

    class Heap(ctypes.Structure):
        _fields_ = (("fields", ctypes.c_size_t * 10),)

    mallinfo2 = ctypes.CDLL(None).mallinfo2
    mallinfo2.restype = Heap
    fields = mallinfo2().fields
    mapped, in_heap = fields[4], fields[7]
    # Python keeps objects of up to 512 bytes in arenas of its own.
    return mapped + in_heap + 512 * sys.getallocatedblocks()


def cap(megabytes, seconds):
    """From here on, more memory is a MemoryError and more processor time kills the process."""
    import resource

    used = resource.getrusage(resource.RUSAGE_SELF)
    most_seconds = int(used.ru_utime + used.ru_stime) + 1 + seconds
    resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))
    most_bytes = address_space() + megabytes * 10**6
    resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def run_apart(function, *arguments, threads=1):
    """What `function` prints there. It must succeed, and write nothing to standard error."""
    name = function.__module__
    folders = [str(Path(file).parent) for file in (__file__, sys.modules[name].__file__)]
    code = (
        f"import sys; sys.path += {folders!r}; import {name}; "
        f"{name}.{function.__name__}(*{arguments!r})"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"OMP_NUM_THREADS": str(threads)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout
