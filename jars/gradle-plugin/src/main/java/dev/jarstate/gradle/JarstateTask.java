package dev.jarstate.gradle;

import dev.jarstate.runner.Invocation;
import dev.jarstate.runner.Program;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.OutputFile;
import org.gradle.api.tasks.TaskAction;

/**
 * What the tasks have in common: all but the choice of input. The project is used only while a task
 * is constructed, as the configuration cache demands.
 */
public abstract class JarstateTask extends DefaultTask {
  private final String command;
  private final File folder = getProject().getProjectDir();
  private final ConfigurableFileCollection classpath = getProject().files();
  private final ConfigurableFileCollection program = getProject().files();
  private File baseline;
  private File reports;
  private boolean writeBaseline;
  private List<String> arguments = new ArrayList<>();

  JarstateTask(String command, String baselineName) {
    this.command = command;
    this.baseline = new File(folder, baselineName);
  }

  abstract void addInput(Invocation invocation) throws IOException;

  @TaskAction
  public void run() throws IOException {
    Invocation invocation = new Invocation(command, reports);
    addInput(invocation);
    if (!invocation.hasInput()) {
      getLogger().info("No classes to {}", command);
      return;
    }
    if (program.isEmpty()) {
      throw new GradleException(Program.howToInstall());
    }
    classpath.forEach(invocation::classPath);
    invocation.baseline(baseline, writeBaseline);
    invocation.arguments(arguments);
    Optional<String> failure =
        invocation.run(program.getSingleFile(), folder, new GradleConsole(getLogger()));
    if (failure.isPresent()) {
      throw new GradleException(failure.get());
    }
  }

  /** Read for hierarchy, protocols and bodies, but not reported on. */
  @Classpath
  public ConfigurableFileCollection getClasspath() {
    return classpath;
  }

  /** The jarstate program; empty if it was not found. */
  @InputFiles
  public ConfigurableFileCollection getProgram() {
    return program;
  }

  /** The baseline and every jarstate.toml that could apply, whether or not they exist. */
  @InputFiles
  public List<File> getSettingsFiles() {
    List<File> files = new ArrayList<>();
    for (File above = folder; above != null; above = above.getParentFile()) {
      files.add(new File(above, "jarstate.toml"));
    }
    if (!writeBaseline) {
      files.add(baseline);
    }
    return files;
  }

  @OutputFile
  @org.gradle.api.tasks.Optional
  public File getWrittenBaseline() {
    return writeBaseline ? baseline : null;
  }

  /** The file of accepted findings. It need not exist. */
  @Internal
  public File getBaseline() {
    return baseline;
  }

  public void setBaseline(File baseline) {
    this.baseline = baseline;
  }

  /** Whether to accept all current findings by writing them to the baseline. */
  @Input
  public boolean isWriteBaseline() {
    return writeBaseline;
  }

  public void setWriteBaseline(boolean writeBaseline) {
    this.writeBaseline = writeBaseline;
  }

  /** The folder for the HTML, SARIF and JSON reports. */
  @OutputDirectory
  public File getReports() {
    return reports;
  }

  public void setReports(File reports) {
    this.reports = reports;
  }

  /** More options for the program, such as {@code --nullness=evident}. */
  @Input
  public List<String> getArguments() {
    return arguments;
  }

  public void setArguments(List<String> arguments) {
    this.arguments = new ArrayList<>(arguments);
  }
}
