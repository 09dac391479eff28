"""The pinned jars, and where they are kept."""

import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

from . import maven
from .maven import Artifact

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent
SETS = ["tune", "held", "seen", "unseen", "named"]


def artifacts(set_name: str) -> list[Artifact]:
    rows = (line.split("\t") for line in (HERE / "corpus.tsv").read_text().splitlines())
    return [Artifact.parse(row[2]) for row in rows if row[0] == set_name]


@dataclass(frozen=True)
class Corpus:
    """A folder with one subfolder of jars per set, beside sources, tools and results."""

    root: Path

    def jars(self, *set_names: str) -> list[Path]:
        wanted = [(a, self.root / name) for name in set_names for a in artifacts(name)]
        maven.copy(wanted)
        return [folder / f"{artifact.stem}.jar" for artifact, folder in wanted]

    def named(self, prefix: str) -> Path:
        """The first of the named jars whose file name starts so."""
        return next(jar for jar in self.jars("named") if jar.name.startswith(prefix))

    def unpack_sources(self, *set_names: str) -> None:
        """Leaves the sources of each jar in `sources/` under the jar's name."""
        folder = self.root / "sources"
        wanted = {
            a.stem: replace(a, classifier="sources") for name in set_names for a in artifacts(name)
        }
        maven.copy([(sources, folder) for sources in wanted.values()])
        for stem, sources in wanted.items():
            if not (folder / stem).exists():
                with zipfile.ZipFile(folder / f"{sources.stem}.jar") as archive:
                    archive.extractall(folder / stem)

    def tool(self, name: str, *coordinates: str) -> str:
        return maven.class_path(self.root / "tools" / name, *coordinates)
