package harness;

import harness.Automaton.State;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs programs through their choices. The argument is a file beside their source folders, with a
 * line for each: its package, the most runs, whether calls may throw unchecked exceptions, and any
 * classes to use in all ways that their protocols allow. It prints a line for each: {@code
 * exhausted}, {@code bounded}, or a fault and the choices that lead to it.
 */
public final class Explorer {
  private interface Run {
    void start() throws ReflectiveOperationException;
  }

  private Explorer() {}

  public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
    Path list = Path.of(arguments[0]);
    for (String line : Files.readAllLines(list)) {
      String[] words = line.split(" ");
      Path folder = list.resolveSibling(words[0]);
      Map<String, State> loaded = new HashMap<>();
      Monitor.protocols =
          name -> loaded.computeIfAbsent(name, key -> Automaton.initialState(folder, key));
      Monitor.hasGlitches = Boolean.parseBoolean(words[2]);
      int maxRuns = Integer.parseInt(words[1]);
      Method main = Class.forName(words[0] + ".Main").getDeclaredMethod("main");
      main.setAccessible(true);
      // A short walk finds most faults of a wrapper, so it must not wait for a long search of main.
      String outcome;
      for (int runs = Math.min(maxRuns, 3000); ; runs = Math.min(maxRuns, runs * 10)) {
        outcome = explore(() -> main.invoke(null), runs);
        for (int index = 3; index < words.length && Monitor.fault == null; index++) {
          Class<?> wrapper = Class.forName(words[0] + "." + words[index]);
          String walked = explore(() -> walk(wrapper), runs);
          outcome = walked.equals("exhausted") ? outcome : walked;
        }
        if (runs == maxRuns || !outcome.equals("bounded")) {
          break;
        }
      }
      System.out.println(outcome);
    }
  }

  private static String explore(Run run, int maxRuns) throws ReflectiveOperationException {
    Monitor.choices = new Choices();
    boolean wasCutOff = false;
    for (int runs = 0; Monitor.choices.startRun(); runs++) {
      if (runs == maxRuns) {
        return "bounded";
      }
      wasCutOff |= !runsToItsEnd(run);
      if (Monitor.fault != null) {
        return Monitor.fault + " after the choices " + Monitor.choices;
      }
    }
    return wasCutOff ? "bounded" : "exhausted";
  }

  private static boolean runsToItsEnd(Run run) throws ReflectiveOperationException {
    Monitor.states.clear();
    Monitor.fault = null;
    Monitor.steps = 0;
    String unfinished = "incomplete-protocol";
    try {
      try {
        run.start();
      } catch (InvocationTargetException e) {
        if (e.getCause() instanceof Error error) {
          throw error;
        }
        Monitor.caught((Exception) e.getCause());
        unfinished = e.getCause() instanceof Failure ? "incomplete-on-exception" : null;
      }
      Monitor.tick();
    } catch (Monitor.Stop e) {
      return false;
    }
    for (State state : Monitor.states) {
      Monitor.fault = state.isDroppable ? Monitor.fault : unfinished;
    }
    return true;
  }

  /** A wrapper registers with the monitor before what it owns, so its number is 0. */
  private static void walk(Class<?> wrapper) throws ReflectiveOperationException {
    Constructor<?> constructor = wrapper.getDeclaredConstructor();
    constructor.setAccessible(true);
    Object object = constructor.newInstance();
    while (true) {
      State state = Monitor.states.get(0);
      List<String> calls = new ArrayList<>(state.transitions.keySet());
      int choice = Monitor.choose(calls.size() + (state.isDroppable ? 1 : 0), false);
      if (choice == calls.size()) {
        return;
      }
      Method method = wrapper.getDeclaredMethod(calls.get(choice));
      method.setAccessible(true);
      method.invoke(object);
    }
  }
}
