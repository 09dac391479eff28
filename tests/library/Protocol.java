import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A built-in protocol, read line by line as those files are laid out, with its real methods. */
record Protocol(String name, Map<String, Map<Method, String>> states) {
  private static final Pattern STATE = Pattern.compile(" {2}(\\w+) = \\{");
  private static final Pattern TRANSITION =
      Pattern.compile(" {4}\\S+ (\\w+)\\((.*)\\): (\\w+|<.*>)[^/]*(?:// since (\\d+))?");

  /** Fails if the running JDK lacks a method, unless its line says that the method is newer. */
  static Protocol read(Path file, Class<?> type) throws IOException {
    Map<String, Map<Method, String>> states = new LinkedHashMap<>();
    Map<Method, String> current = new LinkedHashMap<>();
    for (String line : Files.readAllLines(file)) {
      Matcher state = STATE.matcher(line);
      Matcher transition = TRANSITION.matcher(line);
      if (state.matches()) {
        current = new LinkedHashMap<>();
        states.put(state.group(1), current);
      } else if (transition.matches()) {
        String since = transition.group(4);
        if (since == null || Integer.parseInt(since) <= Runtime.version().feature()) {
          current.put(find(type, transition.group(1), transition.group(2)), transition.group(3));
        }
      } else if (line.contains("(") && !line.startsWith("//")) {
        throw new AssertionError(file + ": cannot read " + line);
      }
    }
    return new Protocol(file.getFileName().toString().replace(".protocol", ""), states);
  }

  private static Method find(Class<?> type, String name, String parameters) {
    List<String> written = List.of(parameters.replaceAll("\\w+\\.", "").split(", "));
    return Arrays.stream(type.getMethods())
        .filter(method -> method.getName().equals(name))
        .filter(method -> String.join(",", written).equals(parametersOf(method)))
        .findFirst()
        .orElseThrow(() -> new AssertionError(type + " has no " + name + "(" + parameters + ")"));
  }

  static String parametersOf(Method method) {
    return String.join(
        ",", Arrays.stream(method.getParameterTypes()).map(Class::getSimpleName).toList());
  }

  String initial() {
    return states.keySet().iterator().next();
  }

  Set<Method> allowedIn(String state) {
    return states.get(state).keySet();
  }

  Set<Method> forbiddenIn(String state) {
    Set<Method> forbidden = new LinkedHashSet<>();
    states.values().forEach(transitions -> forbidden.addAll(transitions.keySet()));
    forbidden.removeAll(allowedIn(state));
    return forbidden;
  }

  /** The state after a call that returned {@code result}. */
  String next(String state, Method method, Object result) {
    String target = states.get(state).get(method);
    return target.startsWith("<") ? target.replaceAll(".*" + result + ": (\\w+).*", "$1") : target;
  }
}
