package dev.jarstate.maven;

import dev.jarstate.runner.Console;
import org.apache.maven.plugin.logging.Log;

/** Logs findings in the form that maven-compiler-plugin gives to errors. */
final class MavenConsole implements Console {
  private final Log log;

  MavenConsole(Log log) {
    this.log = log;
  }

  @Override
  public void error(String line) {
    log.error(line);
  }

  @Override
  public void warning(String line) {
    log.warn(line);
  }

  @Override
  public void info(String line) {
    log.info(line);
  }

  @Override
  public String finding(String file, String line, String column, String level, String message) {
    return file + ":[" + line + (column == null ? "" : "," + column) + "] " + message;
  }
}
