"""Runs `jarstate audit` on one jar and reads its report."""

import json
import subprocess
from pathlib import Path
from typing import Any

Finding = dict[str, Any]
LEAK_RULES = ("incomplete-protocol", "incomplete-on-exception")
OUTCOMES = ("proved", "violated", "unproven")


def report(binary: str, jar: Path, *options: str) -> dict[str, Any]:
    command = [binary, "audit", "--no-config", "--format", "json", *options, str(jar)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(f"{jar}: exit status {done.returncode}\n{done.stderr}")
    parsed: dict[str, Any] = json.loads(done.stdout)
    return parsed


def findings(binary: str, jar: Path) -> list[Finding]:
    return [finding | {"jar": jar.stem} for finding in report(binary, jar)["findings"]]


def leaks(binary: str, jar: Path) -> list[Finding]:
    return [finding for finding in findings(binary, jar) if finding["rule"] in LEAK_RULES]
