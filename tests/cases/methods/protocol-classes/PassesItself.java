import jarstate.lib.Typestate;

@Typestate("Tool")
class PassesItself { // expect-in-file: illegal-call|unproven
  void begin() {}

  void work() {
    Foreman.dismiss(this);
  }

  void finish() {}
}

class Foreman {
  static void dismiss(PassesItself tool) {
    tool.finish();
  }

  static void run() {
    PassesItself tool = new PassesItself();
    tool.begin();
    tool.work();
    tool.finish();
  }
}
