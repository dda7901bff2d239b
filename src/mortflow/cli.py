"""The `mortflow` command."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from mortflow import api, progress
from mortflow.base import paths
from mortflow.errors import InputError
from mortflow.locale import LANGUAGES, speaking
from mortflow.pipeline import launch
from mortflow.pipeline.results_folder import ResultsFolder
from mortflow.pipeline.workspace import Workspace
from mortflow.version import __version__


def _cores(text: str) -> str:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError("give a whole number from 1, or all")
    return text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mortflow",
        description="Mortality estimates, life tables and a report from census and survey tables.",
        epilog="Exit status: 0 done, 2 bad input, 1 anything else.",
    )
    parser.add_argument("--version", action="version", version=f"mortflow {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser(
        "run",
        help="run studies, or the bundled examples",
        epilog="Arguments after -- go to Snakemake.",
    )
    run.add_argument(
        "studies", nargs="*", metavar="STUDY", help="a study file, its folder, or an example's name"
    )
    run.add_argument(
        "--out", default="results", metavar="DIR", help="where the results go (default: results)"
    )
    for name, what in (("region", "NAME"), ("round", "LABEL")):
        run.add_argument(
            f"--{name}",
            action="append",
            default=[],
            metavar=what,
            help=f"run this {name} alone; repeatable",
        )
    run.add_argument(
        "--cores", "-c", type=_cores, metavar="N", help="cores to use (default: all, up to 8)"
    )
    run.add_argument("--profile", help="laptop, slurm, or a Snakemake profile's folder")
    run.add_argument(
        "--only-tables", action="store_true", help="make no report, figures or workbook"
    )
    run.add_argument("--dry-run", "-n", action="store_true", help="list the jobs and run none")

    check = commands.add_parser("check", help="read and validate a study's inputs; compute nothing")
    check.add_argument("study", metavar="STUDY")

    init = commands.add_parser("init", help="write a study to start from, and an Excel template")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--example", metavar="NAME", help=f"one of: {', '.join(paths.examples())}")

    app = commands.add_parser("app", help="make and run studies in your browser")
    app.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="where studies are kept",
    )
    app.add_argument("--port", type=int, default=0, metavar="N", help="(default: any free one)")
    app.add_argument("--no-browser", action="store_true", help="only print the address")
    for command in (run, check, init, app):
        command.add_argument("--language", choices=LANGUAGES, help="(default: the study's)")
    return parser


def _run(args: argparse.Namespace, extra: list[str]) -> None:
    extra = ["--dry-run"] * args.dry_run + extra
    # With further arguments, Snakemake speaks for itself.
    stream = sys.stdout if extra else sys.stderr
    with progress.shown(stream, as_bar=stream.isatty() and not extra) as show:
        folders = api.run(
            *args.studies,
            out=args.out,
            regions=args.region,
            rounds=args.round,
            cores=args.cores,
            profile=args.profile,
            snakemake_args=extra,
            language=args.language,
            progress=show,
            only_tables=args.only_tables,
        )
    out = Path(args.out).expanduser()
    if args.dry_run:
        from mortflow.pipeline.ingest import forecast

        choices = (args.region, args.round, args.language, args.only_tables)
        space = Workspace(launch.configure(args.studies, out, *choices))
        print("", *(forecast(space, run) for run in space.runs), sep="\n")
    elif launch.ONLY_LOOKING.isdisjoint(extra):
        from mortflow.report import terminal

        for folder in folders:
            if launch.published(out, folder.relative_to(out).as_posix()):
                print(terminal.summary(folder, ResultsFolder(folder).record))
            else:
                print(f"No new results were put in {folder}.")
        if len(folders) > 1 and terminal.is_index(out / "index.html"):
            print(f"\nAll studies: {out / 'index.html'}")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    own = words.index("--") if "--" in words else len(words)
    args = _parser().parse_args(words[:own])
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console that lacks a name's letters should not fail the run.
        sys.stdout.reconfigure(errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if args.command == "run":
            _run(args, words[own + 1 :])
        elif args.command == "check":
            print(api.check(args.study, args.language))
        elif args.command == "app":
            from mortflow.app.server import serve

            serve(args.folder, args.port, not args.no_browser, args.language)
        else:
            from mortflow.inputs.starter import init

            with speaking(args.language or "en"):
                study = init(args.folder, args.example)
            print(f"Wrote {study} and its tables. Edit them, then run: mortflow check {study}")
    except InputError as error:
        count = len(error.problems)
        print(f"{error}\n\n{count} problem{'s' * (count > 1)} in the input.", file=sys.stderr)
        return 2
    except RuntimeError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The last results are as they were.", file=sys.stderr)
        return 1
    return 0
