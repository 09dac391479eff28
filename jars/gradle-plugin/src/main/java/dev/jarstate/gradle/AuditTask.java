package dev.jarstate.gradle;

import dev.jarstate.runner.Invocation;
import java.io.IOException;
import org.gradle.api.artifacts.ArtifactCollection;
import org.gradle.api.artifacts.result.ResolvedArtifactResult;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.InputFiles;

/** Finds bugs in the dependencies that the project ships with. */
public class AuditTask extends JarstateTask {
  private ArtifactCollection artifacts;

  public AuditTask() {
    super("audit", "jarstate-audit-baseline.txt");
  }

  @Override
  void addInput(Invocation invocation) throws IOException {
    for (ResolvedArtifactResult artifact : artifacts) {
      String name = artifact.getId().getComponentIdentifier().getDisplayName();
      invocation.dependency(artifact.getFile(), name);
    }
  }

  /** Sets the dependencies to audit. */
  public void audit(ArtifactCollection dependencies) {
    artifacts = dependencies;
  }

  @InputFiles
  public FileCollection getAuditedFiles() {
    return artifacts.getArtifactFiles();
  }
}
