package dev.jarstate.gradle;

import dev.jarstate.runner.Console;
import org.gradle.api.logging.Logger;

/** Logs findings in the form that javac gives to errors. */
final class GradleConsole implements Console {
  private final Logger logger;

  GradleConsole(Logger logger) {
    this.logger = logger;
  }

  @Override
  public void error(String line) {
    logger.error(line);
  }

  @Override
  public void warning(String line) {
    logger.warn(line);
  }

  @Override
  public void info(String line) {
    logger.lifecycle(line);
  }

  @Override
  public String finding(String file, String line, String column, String level, String message) {
    return file + ":" + line + ": " + level + ": " + message;
  }
}
