class ByClone implements Cloneable { // expect-in-file: illegal-call|unproven
  final Gate gate = new Gate();

  static void run() throws CloneNotSupportedException {
    ByClone first = new ByClone();
    ByClone second = (ByClone) first.clone();
    first.gate.open();
    second.gate.open();
  }
}
