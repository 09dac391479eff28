class ByException { // expect-in-file: illegal-call|unproven
  static class Stuck extends Exception {
    final transient Gate gate;

    Stuck(Gate gate) {
      this.gate = gate;
    }
  }

  static void run() {
    Gate gate = new Gate();
    try {
      throw new Stuck(gate);
    } catch (Stuck e) {
      e.gate.open();
    }
    gate.open();
  }
}
