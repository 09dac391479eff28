// Printing an object runs its toString, which may call the protocol of an object that it holds.
import jarstate.lib.Typestate;

@Typestate("Gauge")
class Gauge {
  int level() {
    return 1;
  }

  void off() {}
}

class Panel {
  final Gauge gauge = new Gauge();

  @Override
  public String toString() {
    return "level " + gauge.level();
  }
}

class Printed {
  static void whileOn() {
    Panel panel = new Panel();
    System.out.println(panel);
    System.out.println("now " + panel);
    panel.gauge.off();
  }

  static void printedWhenOff() {
    Panel panel = new Panel();
    panel.gauge.off();
    System.out.println(panel); // expect: illegal-call
  }

  static String concatenatedWhenOff() {
    Panel panel = new Panel();
    panel.gauge.off();
    return "now " + panel; // expect: illegal-call
  }

  static void onlyItsClassIsAsked() {
    Panel panel = new Panel();
    panel.gauge.off();
    System.out.println(panel.getClass());
  }
}
