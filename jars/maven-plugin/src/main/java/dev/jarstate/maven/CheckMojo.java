package dev.jarstate.maven;

import dev.jarstate.runner.Invocation;
import java.io.File;
import java.io.IOException;
import javax.inject.Inject;
import org.apache.maven.model.Resource;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;

/** Proves that the module's classes obey their protocols. */
@Mojo(
    name = "check",
    defaultPhase = LifecyclePhase.VERIFY,
    requiresDependencyResolution = ResolutionScope.COMPILE,
    threadSafe = true)
public final class CheckMojo extends JarstateMojo {
  /** The file of accepted findings. It need not exist. */
  @Parameter(defaultValue = "${project.basedir}/jarstate-baseline.txt")
  private File baseline;

  @Inject
  public CheckMojo(RepositorySystem repositories) {
    super("check", repositories);
  }

  @Override
  void addInput(Invocation invocation) throws IOException {
    invocation.classes(new File(project.getBuild().getOutputDirectory()));
    addSources(invocation, project);
    // A module's jar has only the protocols among its resources, and traces lead into its sources.
    for (MavenProject upstream : session.getProjectDependencyGraph().getUpstreamProjects(project, true)) {
      addSources(invocation, upstream);
    }
  }

  @Override
  File baseline() {
    return baseline;
  }

  private static void addSources(Invocation invocation, MavenProject module) throws IOException {
    invocation.protocols(new File(module.getBasedir(), "src/main/protocols"));
    for (String root : module.getCompileSourceRoots()) {
      invocation.sources(new File(root));
    }
    for (Resource resource : module.getResources()) {
      invocation.sources(module.getBasedir().toPath().resolve(resource.getDirectory()).toFile());
    }
  }
}
