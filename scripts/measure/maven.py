"""Fetches jars by their coordinates, through mvn."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0"


@dataclass(frozen=True)
class Artifact:
    group: str
    name: str
    version: str
    classifier: str = ""

    @staticmethod
    def parse(coordinates: str) -> "Artifact":
        return Artifact(*coordinates.split(":"))

    @property
    def stem(self) -> str:
        return "-".join(filter(None, [self.name, self.version, self.classifier]))

    def xml(self) -> str:
        classifier = self.classifier and f"<classifier>{self.classifier}</classifier>"
        return (
            f"<groupId>{self.group}</groupId><artifactId>{self.name}</artifactId>"
            f"<version>{self.version}</version>{classifier}"
        )


def copy(wanted: list[tuple[Artifact, Path]]) -> None:
    """Puts each artifact into its folder, unless it is there."""
    items = "".join(
        f"<artifactItem>{artifact.xml()}<outputDirectory>{folder}</outputDirectory></artifactItem>"
        for artifact, folder in wanted
        if not (folder / f"{artifact.stem}.jar").exists()
    )
    if items:
        _run(
            "<build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId>"
            f"<configuration><artifactItems>{items}</artifactItems></configuration>"
            "</plugin></plugins></build>",
            f"{PLUGIN}:copy",
        )


def class_path(folder: Path, *coordinates: str) -> str:
    """The class path of these artifacts and all they need, which are kept in `folder`."""
    if not folder.exists():
        partial = folder.with_name(f"{folder.name}.partial")
        needs = "".join(f"<dependency>{Artifact.parse(c).xml()}</dependency>" for c in coordinates)
        _run(
            f"<dependencies>{needs}</dependencies>",
            f"{PLUGIN}:copy-dependencies",
            f"-DoutputDirectory={partial}",
        )
        partial.rename(folder)
    return ":".join(map(str, sorted(folder.glob("*.jar"))))


def _run(pom_body: str, *arguments: str) -> None:
    with tempfile.TemporaryDirectory() as project:
        Path(project, "pom.xml").write_text(
            "<project><modelVersion>4.0.0</modelVersion><groupId>jarstate</groupId>"
            f"<artifactId>fetch</artifactId><version>0</version>{pom_body}</project>"
        )
        subprocess.run(["mvn", "-B", "-q", *arguments], cwd=project, check=True)
