import java.util.ArrayList;
import java.util.List;

class ByListener { // expect-in-file: illegal-call|unproven
  private final List<Runnable> listeners = new ArrayList<>();

  void fire() {
    for (Runnable listener : listeners) {
      listener.run();
    }
  }

  static void run() {
    Gate gate = new Gate();
    ByListener events = new ByListener();
    gate.open();
    events.listeners.add(() -> gate.pass());
    gate.shut();
    events.fire();
  }
}
