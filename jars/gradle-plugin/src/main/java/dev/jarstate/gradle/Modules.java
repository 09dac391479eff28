package dev.jarstate.gradle;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.Project;
import org.gradle.api.artifacts.component.ComponentIdentifier;
import org.gradle.api.artifacts.component.ProjectComponentIdentifier;
import org.gradle.api.artifacts.result.ResolutionResult;
import org.gradle.api.artifacts.result.ResolvedComponentResult;
import org.gradle.api.file.FileCollection;
import org.gradle.api.plugins.JavaPlugin;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;

/**
 * The folders of a project and of the projects that it compiles against. A project's jar has only
 * the protocols among its resources, and traces lead into its sources.
 */
final class Modules {
  private Modules() {}

  static SourceSet main(Project project) {
    // A convention in old Gradle and an extension in new; a property in both.
    return ((SourceSetContainer) project.property("sourceSets")).getByName("main");
  }

  static List<FileCollection> sourceRoots(Project project) {
    List<FileCollection> roots = new ArrayList<>();
    withUpstream(project).forEach(it -> roots.add(main(it).getAllSource().getSourceDirectories()));
    return roots;
  }

  static List<File> protocolFolders(Project project) {
    List<File> folders = new ArrayList<>();
    withUpstream(project).forEach(it -> folders.add(it.file("src/main/protocols")));
    return folders;
  }

  private static List<Project> withUpstream(Project project) {
    ResolutionResult graph =
        project.getConfigurations().getByName("compileClasspath").getIncoming().getResolutionResult();
    List<Project> found = new ArrayList<>();
    found.add(project);
    for (ResolvedComponentResult component : graph.getAllComponents()) {
      if (inOneBuild(component.getId(), graph.getRoot().getId())) {
        Project other =
            project.project(((ProjectComponentIdentifier) component.getId()).getProjectPath());
        if (!found.contains(other) && other.getPlugins().hasPlugin(JavaPlugin.class)) {
          found.add(other);
        }
      }
    }
    return found;
  }

  /** The path of a project in an included build means nothing in this one. */
  private static boolean inOneBuild(ComponentIdentifier one, ComponentIdentifier other) {
    return one instanceof ProjectComponentIdentifier
        && other instanceof ProjectComponentIdentifier
        && ((ProjectComponentIdentifier) one).getBuild()
            .equals(((ProjectComponentIdentifier) other).getBuild());
  }
}
