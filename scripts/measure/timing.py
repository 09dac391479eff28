"""CPU time, wall time and peak memory of commands that run in turns."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


@dataclass(frozen=True)
class Job:
    name: str
    command: Sequence[str | Path]
    # Findings are no failure, and neither is unzip's warning about a jmod's header.
    statuses: tuple[int, ...] = (0, 1)
    is_slow: bool = False


def measure(job: Job) -> Cost:
    """GNU time gives the memory, since a child of this process would inherit its peak."""
    with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(
            ["/usr/bin/time", "-q", "-f", "%M", "-o", peak.name, *job.command],
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in job.statuses:
            errors.seek(0)
            raise SystemExit(f"{job.name}: exit status {child.returncode}\n{errors.read()}")
        return Cost(usage.ru_utime + usage.ru_stime, wall, int(peak.read()) / 1024)


@dataclass(frozen=True)
class Stopwatch:
    rounds: int
    # Holds the last cost of each slow job.
    record: Path
    reuses_record: bool

    def compare(self, *jobs: Job) -> list[Cost]:
        """Prints and returns the medians. A slow job runs in the first round only."""
        recorded = json.loads(self.record.read_text()) if self.record.exists() else {}
        reused = recorded.copy() if self.reuses_record else {}
        samples = {
            job.name: [Cost(*reused[job.name])] if job.name in reused else [] for job in jobs
        }
        for _ in range(self.rounds):
            for job in jobs:
                if not (job.is_slow and samples[job.name]):
                    samples[job.name].append(measure(job))
        costs = [
            Cost(*map(statistics.median, zip(*samples[job.name], strict=True))) for job in jobs
        ]
        for job, cost in zip(jobs, costs, strict=True):
            print(
                f"  {job.name:<52}{cost.cpu:9.3f} s CPU{cost.wall:9.3f} s wall"
                f"{cost.megabytes:7.0f} MB{'  (recorded earlier)' * (job.name in reused)}",
                flush=True,
            )
            if job.is_slow:
                recorded[job.name] = cost
                self.record.write_text(json.dumps(recorded, indent=1))
        return costs
