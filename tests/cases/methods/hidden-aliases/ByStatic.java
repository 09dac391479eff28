class ByStatic { // expect-in-file: illegal-call|unproven
  static Gate current = new Gate();

  static void openCurrent() {
    current.open();
  }

  static void run() {
    Gate gate = new Gate();
    current = gate;
    openCurrent();
    gate.open();
  }
}
