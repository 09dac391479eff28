package harness;

import harness.Automaton.State;
import harness.Automaton.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Makes the choices of a running program, and follows the state of each object. */
public final class Monitor {
  private static final int MAX_STEPS = 400;

  /** Ends a run. No generated handler catches it, and later calls throw it again. */
  static final class Stop extends Error {
    private static final long serialVersionUID = 1;

    Stop() {
      super(null, null, false, false);
    }
  }

  /** The unchecked exception that any call may throw. */
  static final class Glitch extends RuntimeException {
    private static final long serialVersionUID = 1;

    Glitch() {
      super(null, null, false, false);
    }
  }

  static final List<State> states = new ArrayList<>();
  static Function<String, State> protocols;
  static Choices choices;
  static boolean hasGlitches;
  static String fault;
  static int steps;

  private Monitor() {}

  public static boolean flip() {
    if (glitches()) {
      throw new Glitch();
    }
    return choose(2, false) == 1;
  }

  public static void tick() {
    if (fault != null || ++steps > MAX_STEPS || choices.isAtLimit()) {
      throw new Stop();
    }
  }

  public static void caught(Exception exception) {
    if (exception instanceof NullPointerException) {
      fail("null-dereference");
    } else if (!(exception instanceof Failure || exception instanceof Glitch)) {
      throw new AssertionError(exception);
    }
  }

  public static int create(String protocol) {
    states.add(protocols.apply(protocol));
    return states.size() - 1;
  }

  /** Chooses the result of a call and returns its label. */
  public static int call(int id, String method, int labels) {
    Transition transition = transition(id, method);
    if (glitches()) {
      throwFrom(id, transition);
      throw new Glitch();
    }
    int label = choose(labels, false);
    states.set(id, transition.after(label));
    return label;
  }

  /** Chooses whether a call throws its checked exception. */
  public static boolean fails(int id, String method) {
    Transition transition = transition(id, method);
    boolean fails = choose(2, true) == 1;
    if (fails) {
      throwFrom(id, transition);
    }
    return fails;
  }

  /** For a method that computes its own result. */
  public static void answer(int id, String method, boolean answer) {
    states.set(id, transition(id, method).after(answer ? 1 : 0));
  }

  static int choose(int count, boolean prefersZero) {
    tick();
    return count == 1 ? 0 : choices.next(count, prefersZero);
  }

  private static boolean glitches() {
    return hasGlitches && choose(2, true) == 1;
  }

  private static Transition transition(int id, String method) {
    tick();
    Transition transition = states.get(id).transitions.get(method);
    if (transition == null) {
      fail("illegal-call");
    }
    return transition;
  }

  /** Without a state for it, a throw leaves the old state or a new one. */
  private static void throwFrom(int id, Transition transition) {
    if (transition.onThrow() != null) {
      states.set(id, transition.onThrow());
    } else {
      int choice = choose(transition.next().size() + 1, false);
      states.set(id, choice == 0 ? states.get(id) : transition.after(choice - 1));
    }
  }

  private static void fail(String rule) {
    fault = fault == null ? rule : fault;
    throw new Stop();
  }
}
