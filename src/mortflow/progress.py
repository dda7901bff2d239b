"""How the command shows a run's progress: a bar on a terminal, and plain lines elsewhere."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from mortflow.pipeline.launch import JOB_LINE, Progress


@contextmanager
def shown(stream: TextIO, as_bar: bool) -> Iterator[Progress]:
    if not as_bar:
        yield lambda line: print(line, file=stream, flush=True)
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:20}| {n_fmt}/{total_fmt} {elapsed} {desc}"
    with tqdm(file=stream, bar_format=layout, leave=False, dynamic_ncols=True) as bar:

        def show(line: str) -> None:
            if job := JOB_LINE.match(line):
                bar.n, bar.total = int(job["number"]) - 1, job["total"] and int(job["total"])
                bar.set_description_str(job["work"])
            else:
                bar.write(line, file=stream)

        yield show
