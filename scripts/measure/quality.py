"""Measures what `jarstate audit` finds in the pinned jars."""

import argparse
import random
from collections import Counter

from . import audit, options, recall, spotbugs
from .pinned import SETS, Corpus

SEED = 1


def summarise(corpus: Corpus, binary: str, sets: list[str]) -> None:
    """Findings by rule, and how the protocol obligations end."""
    totals = Counter[str]()
    for jar in corpus.jars(*sets):
        report = audit.report(binary, jar)
        totals.update(finding["rule"] for finding in report["findings"])
        totals.update({key: report["summary"][key] for key in ("classes", "methods")})
        for archive in report["summary"]["archives"]:
            totals.update(archive["protocols"])
        totals["jars"] += 1
    obligations = sum(totals[outcome] for outcome in audit.OUTCOMES)
    for name, count in sorted(totals.items()):
        share = f" ({count / obligations:.1%})" if name in audit.OUTCOMES else ""
        print(f"{name}: {count}{share}")


def draw(corpus: Corpus, binary: str, sets: list[str]) -> None:
    """100 errors and 30 warnings at random, to be judged against the sources."""
    corpus.unpack_sources(*sets)
    findings = [found for jar in corpus.jars(*sets) for found in audit.findings(binary, jar)]
    for level, size in [("error", 100), ("warning", 30)]:
        population = [finding for finding in findings if finding["level"] == level]
        drawn = random.Random(SEED).sample(range(len(population)), min(size, len(population)))
        print(f"# {len(drawn)} of {len(population)} {level}s")
        for index in sorted(drawn):
            keys = ("rule", "jar", "class", "method", "line")
            print(*(population[index][key] for key in keys), sep="\t")


def mutate(corpus: Corpus, binary: str, sets: list[str]) -> None:
    """How many of 300 removed releases give a new finding."""
    recall.run(corpus, binary, sets, 300, SEED)


def compare(corpus: Corpus, binary: str, sets: list[str]) -> None:
    """50 of SpotBugs' leak and lock findings at random, and whether audit reports that method."""
    jars = {jar.stem: jar for jar in corpus.jars(*sets)}
    bugs = sorted(bug for jar in jars.values() for bug in spotbugs.leaks_and_locks(corpus, jar))
    drawn = sorted(random.Random(SEED).sample(bugs, min(50, len(bugs))))
    ours = {name: audit.leaks(binary, jars[name]) for name in {bug.jar for bug in drawn}}
    print(f"# {len(drawn)} of {len(bugs)}")
    for bug in drawn:
        place = (bug.class_name, bug.method, bug.descriptor)
        lines = [
            str(finding["line"])
            for finding in ours[bug.jar]
            if (finding["class"], finding["method"], finding["descriptor"]) == place
        ]
        answer = f"reported at {', '.join(lines)}" if lines else "silent"
        print(bug.pattern, bug.jar, bug.class_name, bug.method, bug.line, answer, sep="\t")


def main() -> None:
    tasks = {"summary": summarise, "draw": draw, "mutate": mutate, "spotbugs": compare}
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="task", required=True)
    for name, task in tasks.items():
        command = commands.add_parser(name, help=task.__doc__, parents=[options.common()])
        command.add_argument("sets", nargs="+", choices=SETS)
    arguments = parser.parse_args()
    tasks[arguments.task](options.corpus(arguments), options.binary(arguments), arguments.sets)
