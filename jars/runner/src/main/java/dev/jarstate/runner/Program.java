package dev.jarstate.runner;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Supplier;

/** Finds the jarstate program. */
public final class Program {
  public static final String GROUP = "dev.jarstate";
  public static final String ARTIFACT = "jarstate";
  public static final String EXTENSION = "exe";

  private static final String POM = "/META-INF/maven/dev.jarstate/jarstate-runner/pom.properties";

  private Program() {}

  /** The setting if it is not null, else the Maven artifact, else the program on the PATH. */
  public static Optional<File> find(File setting, Supplier<Optional<File>> artifact) {
    if (setting != null) {
      return Optional.of(setting);
    }
    Optional<File> resolved = artifact.get();
    return resolved.isPresent() ? resolved : onPath();
  }

  /** What to tell a user when {@link #find} finds nothing. */
  public static String howToInstall() {
    return "The jarstate program was not found: the property jarstate.executable is not set, no"
        + " repository has " + coordinates() + ", and it is not on the PATH. In a checkout of"
        + " jarstate, run scripts/install or cargo install --path .";
  }

  /** The artifact for this platform, in Gradle's notation. */
  public static String coordinates() {
    return String.join(":", GROUP, ARTIFACT, version(), platform()) + "@" + EXTENSION;
  }

  /** The version of the plugins, and so of the program that they expect. */
  public static String version() {
    try (InputStream stream = Program.class.getResourceAsStream(POM)) {
      if (stream == null) {
        throw new IllegalStateException("jarstate-runner was built without " + POM);
      }
      Properties pom = new Properties();
      pom.load(stream);
      return pom.getProperty("version");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The artifact's classifier, such as {@code linux-x86_64}. It agrees with scripts/install. */
  public static String platform() {
    String processor = System.getProperty("os.arch");
    return system() + "-" + (processor.equals("amd64") ? "x86_64" : processor);
  }

  /** Repositories keep no permissions and are shared, so an artifact is run from a copy. */
  static File executable(File program, File folder) throws IOException {
    if (!program.isFile()) {
      throw new IOException("the jarstate program " + program + " does not exist");
    }
    if (program.canExecute()) {
      return program;
    }
    File copy = new File(folder, fileName());
    Files.copy(program.toPath(), copy.toPath(), StandardCopyOption.REPLACE_EXISTING);
    if (!copy.setExecutable(true)) {
      throw new IOException("cannot make " + copy + " executable");
    }
    return copy;
  }

  private static Optional<File> onPath() {
    String path = System.getenv("PATH");
    return Arrays.stream((path == null ? "" : path).split(File.pathSeparator))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> new File(folder, fileName()).getAbsoluteFile())
        .filter(file -> file.isFile() && file.canExecute())
        .findFirst();
  }

  private static String fileName() {
    return system().equals("windows") ? "jarstate.exe" : "jarstate";
  }

  private static String system() {
    String name = System.getProperty("os.name").toLowerCase(Locale.ROOT).split(" ")[0];
    return name.equals("mac") ? "osx" : name;
  }
}
