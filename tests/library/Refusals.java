import java.io.Reader;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Drives real objects along each transition of the built-in protocols, and after each makes every
 * call that the protocol forbids there. Prints what was not refused, and what was never tried.
 *
 * <p>Arguments: the folder of the protocols, and a scratch folder.
 */
final class Refusals {
  private static final Set<String> problems = new TreeSet<>();
  private static final Set<Method> succeeded = new HashSet<>();
  private static int refusals;

  private final Protocol protocol;
  private final List<Refusal> refused = new ArrayList<>();
  private final Set<List<Object>> failedThoughAllowed = new HashSet<>();

  private Refusals(Protocol protocol) {
    this.protocol = protocol;
  }

  public static void main(String[] arguments) {
    try {
      int pairs = checkAll(Path.of(arguments[0]), Path.of(arguments[1]));
      problems.forEach(System.out::println);
      System.out.println(pairs + " forbidden pairs of state and method, " + refusals + " refusals");
    } catch (Exception | AssertionError e) {
      e.printStackTrace();
      problems.add(e.toString());
    }
    // Some of the objects are threads that never end.
    System.exit(problems.isEmpty() ? 0 : 1);
  }

  private static int checkAll(Path folder, Path scratch) throws Exception {
    Map<String, List<Subject>> subjects = new HashMap<>();
    subjects.putAll(new FileSubjects(scratch).all());
    subjects.putAll(new ConnectedSubjects().all());
    subjects.putAll(new CryptoSubjects().all());
    subjects.putAll(MemorySubjects.all());
    List<Path> configs;
    try (Stream<Path> files = Files.walk(folder)) {
      configs = files.filter(file -> file.toString().endsWith(".config")).toList();
    }
    List<Refusals> explored = new ArrayList<>();
    for (Path config : configs) {
      Properties lines = new Properties();
      try (Reader text = Files.newBufferedReader(config)) {
        lines.load(text);
      }
      for (String name : lines.stringPropertyNames()) {
        Class<?> type = Class.forName(name);
        Protocol protocol = Protocol.read(config.resolveSibling(lines.getProperty(name)), type);
        Refusals run = new Refusals(protocol);
        for (Subject subject : subjects.getOrDefault(type.getSimpleName(), List.of())) {
          run.explore(subject);
        }
        explored.add(run);
      }
    }
    return explored.stream().mapToInt(Refusals::countTried).sum();
  }

  private int countTried() {
    Set<String> tried = new HashSet<>();
    for (Refusal refusal : refused) {
      // If the call never works and fails alike where it is allowed, the arguments are at fault.
      if (succeeded.contains(refusal.method())
          || !failedThoughAllowed.contains(List.of(refusal.method(), refusal.exception()))) {
        tried.add(describe(refusal.route().state(), refusal.method()));
        refusals++;
      }
    }
    for (String state : protocol.states().keySet()) {
      for (Method method : protocol.forbiddenIn(state)) {
        if (!tried.contains(describe(state, method))) {
          problems.add("never tried: " + describe(state, method));
        }
      }
    }
    return tried.size();
  }

  /** The calls that lead to a state. */
  private record Route(List<Method> calls, String state) {
    Route then(Method call, String next) {
      List<Method> longer = new ArrayList<>(calls);
      longer.add(call);
      return new Route(longer, next);
    }
  }

  private record Refusal(Route route, Method method, String exception) {}

  private void explore(Subject subject) throws Exception {
    Route start = new Route(List.of(), protocol.initial());
    makeForbiddenCalls(subject, start);
    Set<String> seen = new HashSet<>(Set.of(start.state()));
    Queue<Route> routes = new ArrayDeque<>(List.of(start));
    while (!routes.isEmpty()) {
      Route route = routes.remove();
      for (Method method : protocol.allowedIn(route.state())) {
        Subject.Result result = callAfter(subject, route, method);
        if (result.thrown() != null) {
          failedThoughAllowed.add(List.of(method, result.thrown().toString()));
          continue;
        }
        Route next = route.then(method, protocol.next(route.state(), method, result.value()));
        succeeded.add(method);
        makeForbiddenCalls(subject, next);
        if (seen.add(next.state())) {
          routes.add(next);
        }
      }
    }
  }

  private void makeForbiddenCalls(Subject subject, Route route) throws Exception {
    for (Method method : protocol.forbiddenIn(route.state())) {
      Throwable thrown = callAfter(subject, route, method).thrown();
      if (thrown != null) {
        refused.add(new Refusal(route, method, thrown.toString()));
      } else {
        List<String> calls = route.calls().stream().map(Method::getName).toList();
        String call = describe(route.state(), method);
        problems.add("not refused: " + call + " by " + subject.name() + " after " + calls);
      }
    }
  }

  private static Subject.Result callAfter(Subject subject, Route route, Method method)
      throws Exception {
    Object receiver = subject.factory().call();
    try {
      for (Method call : route.calls()) {
        subject.call(receiver, call);
      }
      return subject.call(receiver, method);
    } finally {
      if (receiver instanceof AutoCloseable resource) {
        resource.close();
      }
    }
  }

  private String describe(String state, Method method) {
    String call = method.getName() + "(" + Protocol.parametersOf(method) + ")";
    return protocol.name() + " in state " + state + ": " + call;
  }
}
