package dev.jarstate.maven;

import dev.jarstate.runner.Invocation;
import java.io.File;
import java.io.IOException;
import javax.inject.Inject;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.eclipse.aether.RepositorySystem;

/** Finds bugs in the dependencies that the module ships with. */
@Mojo(
    name = "audit",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.COMPILE_PLUS_RUNTIME,
    threadSafe = true)
public final class AuditMojo extends JarstateMojo {
  /** The file of accepted findings. It need not exist. */
  @Parameter(defaultValue = "${project.basedir}/jarstate-audit-baseline.txt")
  private File auditBaseline;

  @Inject
  public AuditMojo(RepositorySystem repositories) {
    super("audit", repositories);
  }

  @Override
  void addInput(Invocation invocation) throws IOException {
    for (Artifact artifact : project.getArtifacts()) {
      if (!Artifact.SCOPE_PROVIDED.equals(artifact.getScope())) {
        String name =
            String.join(":", artifact.getGroupId(), artifact.getArtifactId(), artifact.getBaseVersion());
        invocation.dependency(artifact.getFile(), name);
      }
    }
  }

  @Override
  File baseline() {
    return auditBaseline;
  }
}
