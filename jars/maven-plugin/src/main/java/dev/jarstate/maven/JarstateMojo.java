package dev.jarstate.maven;

import dev.jarstate.runner.Invocation;
import dev.jarstate.runner.Program;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

/** What the goals have in common: all but the choice of input. */
abstract class JarstateMojo extends AbstractMojo {
  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  MavenSession session;

  /** Does nothing. */
  @Parameter(property = "jarstate.skip", defaultValue = "false")
  private boolean skip;

  /** The jarstate program. By default it is its Maven artifact, or else is on the PATH. */
  @Parameter(property = "jarstate.executable")
  private File executable;

  /** Accepts all current findings by writing them to the baseline. */
  @Parameter(property = "jarstate.writeBaseline", defaultValue = "false")
  private boolean writeBaseline;

  /** The folder for the HTML, SARIF and JSON reports. */
  @Parameter(defaultValue = "${project.build.directory}/jarstate")
  private File reports;

  /** More options for the program, such as --nullness=evident. */
  @Parameter(property = "jarstate.arguments")
  private List<String> arguments = new ArrayList<>();

  private final String command;
  private final RepositorySystem repositories;

  JarstateMojo(String command, RepositorySystem repositories) {
    this.command = command;
    this.repositories = repositories;
  }

  abstract void addInput(Invocation invocation) throws IOException;

  abstract File baseline();

  @Override
  public final void execute() throws MojoExecutionException, MojoFailureException {
    if (skip) {
      getLog().info("jarstate is skipped");
      return;
    }
    try {
      Invocation invocation = invocation();
      if (!invocation.hasInput()) {
        getLog().info("No classes to " + command);
        return;
      }
      File program = Program.find(executable, this::artifact)
          .orElseThrow(() -> new MojoExecutionException(Program.howToInstall()));
      Optional<String> failure =
          invocation.run(program, project.getBasedir(), new MavenConsole(getLog()));
      if (failure.isPresent()) {
        throw new MojoFailureException(failure.get());
      }
    } catch (IOException e) {
      throw new MojoExecutionException("Cannot run jarstate: " + e.getMessage(), e);
    }
  }

  private Invocation invocation() throws IOException {
    Invocation invocation = new Invocation(command, reports);
    addInput(invocation);
    for (Artifact dependency : project.getArtifacts()) {
      if (dependency.getArtifactHandler().isAddedToClasspath()) {
        invocation.classPath(dependency.getFile());
      }
    }
    invocation.baseline(baseline(), writeBaseline);
    invocation.arguments(arguments);
    return invocation;
  }

  private Optional<File> artifact() {
    DefaultArtifact wanted = new DefaultArtifact(
        Program.GROUP, Program.ARTIFACT, Program.platform(), Program.EXTENSION, Program.version());
    ArtifactRequest request =
        new ArtifactRequest(wanted, project.getRemotePluginRepositories(), null);
    try {
      return Optional.of(
          repositories.resolveArtifact(session.getRepositorySession(), request).getArtifact().getFile());
    } catch (ArtifactResolutionException e) {
      getLog().debug("No repository has " + wanted, e);
      return Optional.empty();
    }
  }
}
