"""Runs SpotBugs with a few of its detectors, and reads what it found."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .pinned import Corpus

LEAKS_AND_LOCKS = ["FindOpenStream", "FindUnsatisfiedObligation", "FindUnreleasedLock"]
NULLS = ["FindNullDeref", "NoteUnconditionalParamDerefs"]
FAMILIES = ("OBL_", "OS_", "ODR_", "UL_")


@dataclass(frozen=True, order=True)
class Bug:
    jar: str
    class_name: str
    method: str
    descriptor: str
    line: int
    pattern: str


def command(corpus: Corpus, jar: Path, detectors: list[str], report: Path) -> list[str]:
    class_path = corpus.tool(
        "spotbugs", "com.github.spotbugs:spotbugs:4.10.5", "org.slf4j:slf4j-nop:2.0.20"
    )
    return [
        *("java", "-cp", class_path, "edu.umd.cs.findbugs.FindBugs2", "-quiet"),
        *("-visitors", ",".join(detectors), f"-xml={report}", str(jar)),
    ]


def leaks_and_locks(corpus: Corpus, jar: Path) -> list[Bug]:
    report = corpus.root / "spotbugs" / f"{jar.stem}.xml"
    if not report.exists():
        report.parent.mkdir(exist_ok=True)
        partial = report.with_suffix(".partial")
        subprocess.run(command(corpus, jar, LEAKS_AND_LOCKS, partial), check=True)
        partial.rename(report)
    found = []
    for bug in ElementTree.parse(report).iterfind("BugInstance"):
        method, line = bug.find("Method"), bug.find("SourceLine")
        if bug.attrib["type"].startswith(FAMILIES) and method is not None:
            start = 0 if line is None else int(line.get("start", 0))
            class_name, name, descriptor = (
                method.attrib[key] for key in ("classname", "name", "signature")
            )
            found.append(Bug(report.stem, class_name, name, descriptor, start, bug.attrib["type"]))
    return found
