"""The options that both scripts take."""

import argparse
import shutil
import subprocess
from pathlib import Path

from .pinned import PROJECT, Corpus


def common() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--binary", help="the jarstate to measure [a fresh release build]")
    parser.add_argument(
        "--dir",
        type=Path,
        default=PROJECT / "target/corpus",
        help="for jars and results [target/corpus]",
    )
    return parser


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def corpus(arguments: argparse.Namespace) -> Corpus:
    arguments.dir.mkdir(parents=True, exist_ok=True)
    return Corpus(arguments.dir.resolve())


def binary(arguments: argparse.Namespace) -> str:
    if arguments.binary is None:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=PROJECT, check=True)
        return str(PROJECT / "target/release/jarstate")
    if shutil.which(arguments.binary) is None:
        raise SystemExit(f"{arguments.binary} is no executable file")
    return str(arguments.binary)
