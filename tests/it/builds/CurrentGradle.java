import dev.jarstate.gradle.JarstateTask;
import java.io.File;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.testfixtures.ProjectBuilder;

/**
 * Applies the plugin in Gradle's own test fixture, and runs each task's action: {@code CurrentGradle
 * FOLDER PROGRAM}. The API jar has no launcher, so it cannot run a whole build.
 */
public final class CurrentGradle {
  public static void main(String[] arguments) throws Exception {
    File folder = new File(arguments[0]);
    Project project = ProjectBuilder.builder()
        .withProjectDir(folder)
        .withGradleUserHomeDir(new File(folder, "home"))
        .build();
    project.getExtensions().getExtraProperties().set("jarstate.executable", arguments[1]);
    project.getPluginManager().apply("dev.jarstate");
    project.getPluginManager().apply("java");
    project.getRepositories().mavenLocal();
    project.getDependencies().add("runtimeOnly", "dev.jarstate.sample:receipts:1.0");

    System.out.println("Gradle " + project.getGradle().getGradleVersion());
    for (String name : new String[] {"jarstateCheck", "jarstateAudit"}) {
      try {
        ((JarstateTask) project.getTasks().getByName(name)).run();
      } catch (GradleException failure) {
        failure.printStackTrace(System.out);
      }
    }
    // Gradle's threads would keep the JVM alive.
    System.exit(0);
  }
}
