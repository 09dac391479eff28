// Pattern switches, record patterns and sealed types.
// needs-java: 21
import jarstate.lib.Nullable;
import jarstate.lib.Typestate;

enum Flow {
  LOW,
  HIGH,
  NONE
}

@Typestate("Valve")
class Valve {
  void open() {}

  Flow gauge() {
    return Flow.values()[(int) (System.nanoTime() % 3)];
  }

  void vent() {}

  void shut() {}
}

sealed interface Fitting {}

record Tap(Valve valve) implements Fitting {}

record Cap(int size) implements Fitting {}

class Pipework {
  static void caseNull() {
    Valve valve = new Valve();
    valve.open();
    switch (valve.gauge()) {
      case null -> valve.open();
      case LOW -> valve.shut();
      case HIGH -> {
        valve.vent();
        valve.shut();
      }
      case NONE -> {}
    }
  }

  static void guardedLabel(boolean careful) {
    Valve valve = new Valve();
    valve.open();
    switch (valve.gauge()) {
      case NONE -> {}
      case Flow flow when flow == Flow.HIGH -> {
        valve.vent();
        valve.shut();
      }
      case Flow flow -> valve.shut();
    }
  }

  static void guardFallsThrough(boolean careful) {
    Valve valve = new Valve();
    valve.open();
    switch (valve.gauge()) {
      case NONE -> {}
      case Flow flow when flow == Flow.HIGH && careful -> {
        valve.vent();
        valve.shut();
      }
      case Flow flow -> valve.shut(); // expect: illegal-call
    }
  }

  static void typePattern(boolean real) {
    Object thing = real ? new Valve() : "none";
    if (thing instanceof Valve valve) {
      valve.open();
    }
    switch (thing) {
      case Valve valve -> valve.shut();
      default -> {}
    }
  }

  static void recordPattern() {
    Valve valve = new Valve();
    valve.open();
    Fitting fitting = new Tap(valve);
    switch (fitting) {
      case Tap(Valve inner) -> inner.shut();
      case Cap cap -> {}
    }
  }

  static void recordPatternIsAnAlias() {
    Valve valve = new Valve();
    valve.open();
    Fitting fitting = new Tap(valve);
    if (fitting instanceof Tap(Valve inner)) {
      inner.shut();
    }
    valve.shut(); // expect: illegal-call
  }

  static int nullIsHandled(@Nullable Object thing) {
    return switch (thing) {
      case null -> 0;
      case String text -> text.length();
      default -> thing.hashCode();
    };
  }

  static int nullIsNotHandled(@Nullable Object thing) {
    return switch (thing) { // expect: null-dereference
      case String text -> text.length();
      default -> 0;
    };
  }
}
