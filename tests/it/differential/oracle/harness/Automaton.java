package harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the protocol files that jarstate reads, as far as the generator writes them. */
final class Automaton {
  private static final Pattern STATE = Pattern.compile(" *(\\w+) = \\{");
  private static final Pattern TRANSITION =
      Pattern.compile(
          " *\\w+ (\\w+)\\((?:boolean =( \\w+))?\\): (<.*>|\\w+)(?: throws: (\\w+))?,?");
  private static final Pattern STATE_NAME = Pattern.compile("S\\d+|end");

  private Automaton() {}

  static final class State {
    final Map<String, Transition> transitions = new LinkedHashMap<>();
    boolean isDroppable;
  }

  /** {@code next} has one state, or one for each label; {@code onThrow} may be null. */
  record Transition(List<State> next, State onThrow) {
    State after(int label) {
      return next.get(next.size() == 1 ? 0 : label);
    }
  }

  static State initialState(Path folder, String protocol) {
    Map<String, State> states = new HashMap<>();
    named(states, "end").isDroppable = true;
    State initial = null;
    State current = null;
    for (String line : lines(folder.resolve(protocol + ".protocol"))) {
      Matcher state = STATE.matcher(line);
      Matcher transition = TRANSITION.matcher(line);
      if (state.matches()) {
        current = named(states, state.group(1));
        initial = initial == null ? current : initial;
      } else if (line.contains("drop: end")) {
        current.isDroppable = true;
      } else if (transition.matches()) {
        List<State> next =
            STATE_NAME.matcher(transition.group(3)).results()
                .map(name -> named(states, name.group()))
                .toList();
        State onThrow = transition.group(4) == null ? null : named(states, transition.group(4));
        String argument = transition.group(2) == null ? "" : transition.group(2);
        current.transitions.put(transition.group(1) + argument, new Transition(next, onThrow));
      }
    }
    return initial;
  }

  private static State named(Map<String, State> states, String name) {
    return states.computeIfAbsent(name, unused -> new State());
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
