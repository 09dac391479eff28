package dev.jarstate.runner;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** One run of {@code jarstate check} or {@code audit}. Folders that do not exist are left out. */
public final class Invocation {
  private static final List<String> REPORT_FORMATS = Arrays.asList("html", "sarif", "json");
  private static final int FINDINGS = 1;

  private final String command;
  private final File reports;
  private final Set<File> inputs = new LinkedHashSet<>();
  private final Map<File, String> artifacts = new HashMap<>();
  private final Set<String> options = new LinkedHashSet<>();
  private final List<String> ownArguments = new ArrayList<>();

  /** The reports go to {@code reports}, named after the command. */
  public Invocation(String command, File reports) {
    this.command = command;
    this.reports = reports;
  }

  /** Adds a folder of compiled classes. */
  public void classes(File folder) throws IOException {
    if (holds(folder, ".class")) {
      inputs.add(folder.getAbsoluteFile());
    }
  }

  /** Adds a dependency, whose findings are logged under the artifact's name. */
  public void dependency(File file, String artifact) throws IOException {
    if (file.getName().endsWith(".jar") || holds(file, ".class")) {
      inputs.add(file.getAbsoluteFile());
      artifacts.put(file, artifact);
    }
  }

  public void classPath(File entry) {
    if (!inputs.contains(entry.getAbsoluteFile())) {
      pathOption("classpath", entry);
    }
  }

  public void protocols(File folder) {
    pathOption("protocols", folder);
  }

  /**
   * Adds a folder of sources or resources. It is a protocol folder only if it has a protocol or a
   * stub, because a {@code .config} file there usually belongs to something else.
   */
  public void sources(File folder) throws IOException {
    pathOption("source-root", folder);
    if (holds(folder, ".protocol", ".astub")) {
      protocols(folder);
    }
  }

  /** Reads the baseline if it exists, or writes it. */
  public void baseline(File file, boolean write) {
    if (write) {
      options.add("--write-baseline=" + file.getAbsolutePath());
    } else {
      pathOption("baseline", file);
    }
  }

  public void arguments(List<String> arguments) {
    ownArguments.addAll(arguments);
  }

  public boolean hasInput() {
    return !inputs.isEmpty();
  }

  /** Runs the program in {@code folder} and logs its report. Returns why the build must fail. */
  public Optional<String> run(File program, File folder, Console console) throws IOException {
    Files.createDirectories(reports.toPath());
    Files.deleteIfExists(file("txt"));
    for (String format : REPORT_FORMATS) {
      Files.deleteIfExists(file(format));
    }
    File executable = Program.executable(program, reports);
    int status;
    try {
      status = execute(executable, folder);
    } finally {
      if (!executable.equals(program)) {
        // People publish the folder of reports.
        Files.deleteIfExists(executable.toPath());
      }
    }
    relay(new Relay(console, artifacts));
    if (status == 0) {
      return Optional.empty();
    }
    return Optional.of(status == FINDINGS
        ? "jarstate " + command + " has findings; see " + file("html").toUri()
            + " (the property jarstate.writeBaseline accepts them)"
        : "jarstate " + command + " failed with exit status " + status + "; see its errors above");
  }

  private int execute(File executable, File folder) throws IOException {
    Files.write(file("args"), commandLine(), UTF_8);
    ProcessBuilder builder = new ProcessBuilder(executable.getAbsolutePath(), "@" + file("args"))
        .directory(folder)
        .redirectErrorStream(true)
        .redirectOutput(file("log").toFile());
    builder.environment().put("NO_COLOR", "1");
    Process process = builder.start();
    try {
      return process.waitFor();
    } catch (InterruptedException e) {
      process.destroy();
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while jarstate ran", e);
    }
  }

  private List<String> commandLine() {
    List<String> line = new ArrayList<>();
    line.add(command);
    inputs.forEach(input -> line.add(input.getPath()));
    line.addAll(options);
    line.add("--format=compact");
    line.add("--output=" + file("txt"));
    REPORT_FORMATS.forEach(format -> line.add("--report=" + format + "=" + file(format)));
    line.addAll(ownArguments);
    return line;
  }

  private void relay(Relay relay) throws IOException {
    List<String> complaints = new ArrayList<>(Files.readAllLines(file("log"), UTF_8));
    if (Files.exists(file("txt"))) {
      List<String> report = Files.readAllLines(file("txt"), UTF_8);
      // The program repeats the report's last line on standard error.
      complaints.remove(report.get(report.size() - 1));
      relay.report(report);
    }
    relay.complaints(complaints);
  }

  private void pathOption(String name, File path) {
    if (path.exists()) {
      options.add("--" + name + "=" + path.getAbsolutePath());
    }
  }

  private Path file(String extension) {
    return new File(reports, command + "." + extension).getAbsoluteFile().toPath();
  }

  private static boolean holds(File folder, String... extensions) throws IOException {
    if (!folder.isDirectory()) {
      return false;
    }
    try (Stream<Path> files = Files.walk(folder.toPath(), FileVisitOption.FOLLOW_LINKS)) {
      return files.anyMatch(file -> Arrays.stream(extensions).anyMatch(file.toString()::endsWith));
    }
  }
}
