class ByVarargs { // expect-in-file: illegal-call|unproven
  static void passAll(Gate... gates) {
    for (Gate gate : gates) {
      gate.pass();
    }
  }

  static void run() {
    passAll(new Gate());
  }
}
