package dev.jarstate.gradle;

import dev.jarstate.runner.Program;
import java.io.File;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.ConfigurationContainer;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.plugins.JavaPlugin;
import org.gradle.api.tasks.SourceSet;

/** Adds {@code jarstateCheck} and {@code jarstateAudit} to a project that has the Java plugin. */
public final class JarstatePlugin implements Plugin<Project> {
  @Override
  public void apply(Project project) {
    project.getPlugins().withType(JavaPlugin.class, java -> addTasks(project));
  }

  private static void addTasks(Project project) {
    SourceSet main = Modules.main(project);
    Configuration runtime = project.getConfigurations().getByName("runtimeClasspath");

    CheckTask check = addTask(project, "jarstateCheck", CheckTask.class);
    check.setDescription("Proves that the main classes obey their protocols.");
    check.getClasses().from(main.getOutput().getClassesDirs());
    check.getSourceRoots().from(lazily(() -> Modules.sourceRoots(project)));
    check.getProtocols().from(lazily(() -> Modules.protocolFolders(project)));
    // Jars first: the compile class path may hold a project's classes without its protocols.
    check.getClasspath().from(runtime, lazily(main::getCompileClasspath));
    project.getTasks().getByName("check").dependsOn(check);

    AuditTask audit = addTask(project, "jarstateAudit", AuditTask.class);
    audit.setDescription("Finds bugs in the runtime dependencies.");
    audit.audit(runtime.getIncoming().getArtifacts());
  }

  private static <T extends JarstateTask> T addTask(Project project, String name, Class<T> type) {
    T task = project.getTasks().create(name, type);
    task.setGroup("verification");
    task.setEnabled(!isOn(project, "jarstate.skip"));
    task.setWriteBaseline(isOn(project, "jarstate.writeBaseline"));
    File build = project.getLayout().getBuildDirectory().get().getAsFile();
    task.setReports(new File(build, "reports/" + name));
    task.getProgram().from(lazily(() -> program(project)));
    return task;
  }

  private static List<File> program(Project project) {
    Object setting = project.findProperty("jarstate.executable");
    File executable = setting == null ? null : project.getRootDir().toPath().resolve(setting.toString()).toFile();
    return Program.find(executable, () -> artifact(project))
        .map(Collections::singletonList)
        .orElse(Collections.emptyList());
  }

  /** Looks in the repositories that plugins come from, here and in the root, then in the project's. */
  private static Optional<File> artifact(Project project) {
    return Stream.of(
            project.getBuildscript().getConfigurations(),
            project.getRootProject().getBuildscript().getConfigurations(),
            project.getConfigurations())
        .flatMap(container -> resolve(container, project.getDependencies().create(Program.coordinates())))
        .findFirst();
  }

  private static Stream<File> resolve(ConfigurationContainer container, Dependency dependency) {
    Configuration wanted = container.detachedConfiguration(dependency);
    return wanted.getIncoming().artifactView(view -> view.setLenient(true)).getFiles().getFiles().stream();
  }

  /** Whether a project property is given, bare or with any value but {@code false}. */
  private static boolean isOn(Project project, String property) {
    Object value = project.findProperty(property);
    return value != null && !value.toString().equals("false");
  }

  /** Gives a lambda the type that file collections evaluate late. */
  private static Callable<?> lazily(Callable<?> files) {
    return files;
  }
}
