"""Keeping the process as small as what it holds."""

import ctypes
import platform

_M_MMAP_THRESHOLD = -3  # of malloc.h
_LARGE_BYTES = 4 << 20


def return_large_blocks() -> None:
    """Left alone, glibc learns to keep freed blocks of up to 32 MiB, for each thread apart."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _LARGE_BYTES)
