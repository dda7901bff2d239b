"""How every job starts and ends."""

import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mortflow.errors import InputError, RunError
from mortflow.pipeline.start_up import seldom_collect_garbage

# Windows starts a job through cmd.exe, which will not stay in a network folder. If the workflow
# runs in one, this variable names it, and the job goes back there.
NETWORK_FOLDER = "MORTFLOW_NETWORK_FOLDER"


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Record how a job ended and what it cost. What a user can mend gets no traceback."""
    start = time.perf_counter()
    os.chdir(os.environ.get(NETWORK_FOLDER, "."))
    seldom_collect_garbage()
    with Path(path).open("w", encoding="utf-8") as log:
        try:
            yield
        except InputError as error:
            print(error, file=log)
            print(error, file=sys.stderr)
            sys.exit(2)
        except RunError as error:
            print(error, file=log)
            sys.exit(f"mortflow: {error}")
        except Exception:
            traceback.print_exc(file=log)
            raise
        print(f"seconds: {time.perf_counter() - start:.2f}", file=log)
        status = Path("/proc/self/status")
        for line in status.read_text("utf-8").splitlines() if status.exists() else ():
            if line.startswith("VmHWM"):
                print(f"peak_mb: {int(line.split()[1]) * 1024 / 1e6:.0f}", file=log)
