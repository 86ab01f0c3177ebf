"""Starts one of our modules as a process of its own."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path
from typing import Any


def start_module(module: str, *arguments: str, niceness: int = 0, **streams: Any) -> subprocess.Popen[bytes]:
    """`niceness` lowers its priority from ours. Windows has no such scale, and gets the class below normal."""
    search_path = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
    # Idle BLAS threads would spin on the cores that the solvers need.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
    windows_priority = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) if niceness else 0
    command = [sys.executable, "-P", "-m", module, *arguments]
    process = subprocess.Popen(command, env=environment, creationflags=windows_priority, **streams)
    if hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):  # it has ended already
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + niceness)
    return process
