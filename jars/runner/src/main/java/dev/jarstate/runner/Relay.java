package dev.jarstate.runner;

import java.io.File;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Passes the program's {@code compact} format and its complaints on to a build's log. */
final class Relay {
  private static final Pattern FINDING =
      Pattern.compile("(\\S.*?)(?::(\\d+))?(?::(\\d+))?: (error|warning): (.*)", Pattern.DOTALL);
  private static final String INSIDE_ARCHIVE = "!/";

  private final Console console;
  private final Map<String, String> artifacts = new HashMap<>();

  Relay(Console console, Map<File, String> artifacts) {
    this.console = console;
    // The program names an archive by its file name, or by its path where that is ambiguous.
    artifacts.forEach((file, artifact) -> {
      this.artifacts.put(file.getName(), artifact);
      this.artifacts.put(file.getAbsolutePath(), artifact);
    });
  }

  void report(Iterable<String> lines) {
    Consumer<String> log = console::info;
    for (String line : lines) {
      Matcher finding = FINDING.matcher(line);
      if (finding.matches()) {
        String level = finding.group(4);
        log = level.equals("error") ? console::error : console::warning;
        String file = withArtifact(finding.group(1));
        log.accept(finding.group(2) == null
            ? file + ": " + level + ": " + finding.group(5)
            : console.finding(file, finding.group(2), finding.group(3), level, finding.group(5)));
      } else {
        log = line.startsWith(" ") ? log : console::info;
        log.accept(line);
      }
    }
  }

  void complaints(Iterable<String> lines) {
    for (String line : lines) {
      if (line.startsWith("warning: ")) {
        console.warning(line);
      } else {
        console.error(line);
      }
    }
  }

  private String withArtifact(String file) {
    int end = file.indexOf(INSIDE_ARCHIVE);
    String artifact = end < 0 ? null : artifacts.get(file.substring(0, end));
    return artifact == null ? file : artifact + " " + file.substring(end + INSIDE_ARCHIVE.length());
  }
}
