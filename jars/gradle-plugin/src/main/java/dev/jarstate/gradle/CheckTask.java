package dev.jarstate.gradle;

import dev.jarstate.runner.Invocation;
import java.io.File;
import java.io.IOException;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.tasks.InputFiles;

/** Proves that the project's classes obey their protocols. */
public class CheckTask extends JarstateTask {
  private final ConfigurableFileCollection classes;
  private final ConfigurableFileCollection sourceRoots;
  private final ConfigurableFileCollection protocols;

  // Gradle makes a subclass of every task, and sets its project before this constructor runs.
  @SuppressWarnings("this-escape")
  public CheckTask() {
    super("check", "jarstate-baseline.txt");
    classes = getProject().files();
    sourceRoots = getProject().files();
    protocols = getProject().files();
  }

  @Override
  void addInput(Invocation invocation) throws IOException {
    for (File folder : classes) {
      invocation.classes(folder);
    }
    protocols.forEach(invocation::protocols);
    for (File root : sourceRoots) {
      invocation.sources(root);
    }
  }

  /** The folders of classes to check. */
  @InputFiles
  public ConfigurableFileCollection getClasses() {
    return classes;
  }

  /** Folders of sources and resources. Protocols are looked for there too. */
  @InputFiles
  public ConfigurableFileCollection getSourceRoots() {
    return sourceRoots;
  }

  /** Folders with .protocol, .astub and .config files. */
  @InputFiles
  public ConfigurableFileCollection getProtocols() {
    return protocols;
  }
}
