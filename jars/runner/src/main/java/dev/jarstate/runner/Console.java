package dev.jarstate.runner;

/** A build tool's log. */
public interface Console {
  void error(String line);

  void warning(String line);

  void info(String line);

  /** A finding's first line, in the form that IDEs link for this tool. The column may be null. */
  String finding(String file, String line, String column, String level, String message);
}
