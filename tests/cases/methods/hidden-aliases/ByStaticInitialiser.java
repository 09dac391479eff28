class ByStaticInitialiser { // expect-in-file: illegal-call|unproven
  static final Gate GATE = new Gate();

  static {
    GATE.pass();
  }
}
