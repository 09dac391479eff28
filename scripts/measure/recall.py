"""Audits jars from which the release of one resource has been removed."""

import random
import shutil
import subprocess
import tempfile
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from . import audit
from .pinned import HERE, Corpus


class Mutant(NamedTuple):
    """A line of what `mutation/Mutate.java` prints."""

    file: str
    jar: str
    kind: str
    class_name: str
    method: str
    line: str
    acquisition: str


def run(corpus: Corpus, binary: str, sets: list[str], count: int, seed: int) -> None:
    jars = {jar.name: jar for jar in corpus.jars(*sets)}
    folder = corpus.root / "mutants" / "-".join(sets)
    mutants = _generate(corpus, list(jars.values()), folder)
    drawn = sorted(
        random.Random(seed).sample(mutants, min(count, len(mutants))), key=lambda m: m[1:]
    )
    before = {name: _places(binary, jars[name]) for name in {mutant.jar for mutant in drawn}}
    tried, found = Counter[str](), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        for mutant in drawn:
            jar = _patched(jars[mutant.jar], mutant, folder, Path(scratch))
            groups = ["all", mutant.kind, jars[mutant.jar].parent.name]
            tried.update(groups)
            if _places(binary, jar) - before[mutant.jar]:
                found.update(groups)
            else:
                print("missed", *mutant, sep="\t", flush=True)
    print(f"drew {len(drawn)} of {len(mutants)} mutants")
    for group, total in sorted(tried.items()):
        print(f"{group}: {found[group]} of {total} found ({found[group] / total:.1%})")


def _generate(corpus: Corpus, jars: list[Path], folder: Path) -> list[Mutant]:
    index = folder / "index.tsv"
    if not index.exists():
        folder.mkdir(parents=True, exist_ok=True)
        asm = corpus.tool("asm", "org.ow2.asm:asm-analysis:9.11.1")
        with tempfile.TemporaryDirectory() as tool:
            sources = sorted((HERE / "mutation").glob("*.java"))
            subprocess.run(
                ["javac", "-Xlint:all", "-Werror", "-cp", asm, "-d", tool, *sources], check=True
            )
            listing = subprocess.check_output(
                ["java", "-cp", f"{asm}:{tool}", "Mutate", folder, *jars]
            )
        index.write_bytes(listing)
    return [Mutant(*line.split("\t")) for line in index.read_text().splitlines()]


def _places(binary: str, jar: Path) -> Counter[tuple[object, ...]]:
    """Offsets and messages are left out, because a mutation may shift them in an old finding."""
    keys = ("rule", "class", "method", "descriptor", "line")
    return Counter(tuple(finding[key] for key in keys) for finding in audit.leaks(binary, jar))


def _patched(jar: Path, mutant: Mutant, folder: Path, scratch: Path) -> Path:
    """Of two entries with one name the last counts, so the mutant is simply appended."""
    copy = scratch / "mutant.jar"
    shutil.copyfile(jar, copy)
    with warnings.catch_warnings(), zipfile.ZipFile(copy, "a") as archive:
        warnings.filterwarnings("ignore", "Duplicate name")
        archive.write(folder / mutant.file, f"{mutant.class_name}.class")
    return copy
