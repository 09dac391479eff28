"""Times jarstate beside other tools and on growing inputs. Prints medians and their ratios."""

import argparse
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import audit, inputs, options, spotbugs
from .pinned import HERE, PROJECT, Corpus
from .timing import Job, Stopwatch

JAVAC_INTERNALS = [
    f"-J--add-opens=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED"
    for package in [
        "api",
        "code",
        "comp",
        "file",
        "main",
        "model",
        "parser",
        "processing",
        "tree",
        "util",
    ]
]


@dataclass(frozen=True)
class Bench:
    corpus: Corpus
    binary: str
    watch: Stopwatch
    jmods: Path

    def jarstate(self, name: str, command: str, *arguments: str | Path) -> Job:
        return Job(f"{command} {name}", [self.binary, command, "--no-config", *arguments])

    def whole_jdk(self) -> tuple[list[Path], Job]:
        modules = sorted(self.jmods.glob("*.jmod"))
        if not modules:
            raise SystemExit(f"{self.jmods} holds no jmods: name JDK 17's with --jmods")
        return modules, unzip("JDK", self.jmods / "*.jmod")

    def generated(self, name: str, fill: Callable[[Path], None]) -> Path:
        folder = self.corpus.root / "generated" / name
        if not folder.exists():
            folder.parent.mkdir(exist_ok=True)
            staging = Path(tempfile.mkdtemp(dir=folder.parent))
            fill(staging)
            staging.rename(folder)
        return folder

    def copies(self, jars: int, per_jar: int) -> Path:
        fill = partial(inputs.renamed_copies, self.corpus.named("commons-io"))
        return self.generated(f"copies-{jars}x{per_jar}", lambda to: fill(to, jars, per_jar))

    def doors(self, uses: int, states: int) -> list[str | Path]:
        fill = partial(inputs.door_clients, uses_per_method=uses, states=states)
        folder = self.generated(f"doors-{uses}x{states}", fill)
        return [folder, "--protocols", folder]


def unzip(name: str, archives: Path) -> Job:
    return Job(f"unzip -p {name}", ["unzip", "-p", archives, "*.class"])


def against_spotbugs(bench: Bench) -> None:
    detectors = spotbugs.LEAKS_AND_LOCKS + spotbugs.NULLS
    for jar in map(bench.corpus.named, ["commons-io", "guava", "hazelcast"]):
        rival = spotbugs.command(bench.corpus, jar, detectors, bench.corpus.root / "bench.xml")
        ours, theirs, floor = bench.watch.compare(
            bench.jarstate(jar.stem, "audit", jar),
            Job(f"SpotBugs {jar.stem}", rival, statuses=(0,), is_slow=True),
            unzip(jar.stem, jar),
        )
        print(
            f"  CPU: 1/{theirs.cpu / ours.cpu:.0f} of SpotBugs, {ours.cpu / floor.cpu:.1f} x unzip"
        )


def against_unzip(bench: Bench) -> None:
    modules, floor_job = bench.whole_jdk()
    ours, floor = bench.watch.compare(bench.jarstate("JDK", "audit", *modules), floor_job)
    print(f"  CPU: {ours.cpu / floor.cpu:.1f} x unzip")


def threads(bench: Bench) -> None:
    modules, _ = bench.whole_jdk()
    one, two = bench.watch.compare(
        *(bench.jarstate(f"JDK, --threads {n}", "audit", "--threads", n, *modules) for n in "12")
    )
    print(f"  wall: {one.wall / two.wall:.2f} times faster")


def scaling(bench: Bench) -> None:
    directions: list[Callable[[int], Job]] = [
        lambda n: bench.jarstate(
            f"{10 * n} copies of commons-io", "audit", bench.copies(10 * n, 1)
        ),
        lambda n: bench.jarstate(f"{10 * n} copies in one jar", "audit", bench.copies(1, 10 * n)),
        lambda n: bench.jarstate(f"methods of {100 * n} loops", "check", *bench.doors(100 * n, 3)),
        lambda n: bench.jarstate(f"{100 * n} states", "check", *bench.doors(3, 100 * n)),
    ]
    for job_of_size in directions:
        small, large = bench.watch.compare(job_of_size(1), job_of_size(10))
        cpu, wall, memory = (after / before for before, after in zip(small, large, strict=True))
        print(f"  tenfold: {cpu:.1f} x CPU, {wall:.1f} x wall, {memory:.1f} x memory")


def unused_class_path(bench: Bench) -> None:
    module = bench.corpus.named("junit")
    unused = bench.copies(300, 1) / "*"
    alone, beside = bench.watch.compare(
        bench.jarstate(module.stem, "check", module),
        bench.jarstate(f"{module.stem}, 300 unused jars", "check", module, "--classpath", unused),
    )
    print(f"  wall: {beside.wall - alone.wall:.3f} s more")


def budget(bench: Bench) -> None:
    reports = [audit.report(bench.binary, jar) for jar in bench.corpus.jars("tune", "held")]
    methods = sum(report["summary"]["methods"] for report in reports)
    spent = sum(len(report["summary"]["out_of_budget"]) for report in reports)
    print(f"  {spent} of {methods} methods ran out of budget ({spent / methods:.4%})")


def against_checker_framework(bench: Bench) -> None:
    jar = bench.corpus.named("commons-io")
    bench.corpus.unpack_sources("named")
    sources = sorted((bench.corpus.root / "sources" / jar.stem / "org").rglob("*.java"))
    checker = bench.corpus.tool("checker", "org.checkerframework:checker:4.4.0")
    with tempfile.TemporaryDirectory() as classes:
        javac: list[str | Path] = ["javac", "-encoding", "UTF-8", "-d", classes, *sources]
        plugin = [
            *JAVAC_INTERNALS,
            *("-cp", checker, "-Awarns", "-processor"),
            "org.checkerframework.checker.resourceleak.ResourceLeakChecker",
        ]
        plain, checked, ours = bench.watch.compare(
            Job(f"javac {jar.stem}", javac, statuses=(0,), is_slow=True),
            Job(
                f"javac with Resource Leak Checker {jar.stem}",
                [*javac, *plugin],
                statuses=(0,),
                is_slow=True,
            ),
            bench.jarstate(jar.stem, "check", jar),
        )
    print(f"  CPU: 1/{(checked.cpu - plain.cpu) / ours.cpu:.0f} of what the checker adds")


def strict_iterators(bench: Bench) -> None:
    libraries = ["guava", "commons-compress", "kotlin-stdlib", "scala-library", "junit"]
    runs = [(jar.stem, [jar], unzip(jar.stem, jar)) for jar in map(bench.corpus.named, libraries)]
    for name, paths, floor_job in [*runs, ("JDK", *bench.whole_jdk())]:
        job = bench.jarstate(name, "check", "--protocols", HERE / "strict", *paths)
        ours, floor = bench.watch.compare(job, floor_job)
        print(f"  CPU: {ours.cpu / floor.cpu:.1f} x unzip")


def demo(bench: Bench) -> None:
    bench.watch.compare(
        bench.jarstate("demo.jar", "check", PROJECT / "jars/examples/demo/demo.jar")
    )


PARTS = {
    "spotbugs": against_spotbugs,
    "jdk": against_unzip,
    "threads": threads,
    "scaling": scaling,
    "classpath": unused_class_path,
    "budget": budget,
    "checker": against_checker_framework,
    "strict": strict_iterators,
    "demo": demo,
}


def main() -> None:
    jdk = Path(shutil.which("javac") or "/usr/bin/javac").resolve().parent.parent
    parser = argparse.ArgumentParser(description=__doc__, parents=[options.common()])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} [all]")
    parser.add_argument(
        "--rounds", type=options.positive, default=5, help="runs of each command [5]"
    )
    parser.add_argument("--jmods", type=Path, default=jdk / "jmods", help="[those beside javac]")
    parser.add_argument(
        "--reuse",
        action="store_true",
        help="take the times of SpotBugs and javac from the last run",
    )
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"no part is called {unknown[0]}; there are {', '.join(PARTS)}")
    corpus = options.corpus(arguments)
    watch = Stopwatch(arguments.rounds, corpus.root / "timings.json", arguments.reuse)
    bench = Bench(corpus, options.binary(arguments), watch, arguments.jmods)
    for part in arguments.parts or PARTS:
        print(part, flush=True)
        PARTS[part](bench)
