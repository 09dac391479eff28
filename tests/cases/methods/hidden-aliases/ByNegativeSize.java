class ByNegativeSize { // expect-in-file: illegal-call
  static void run(int size) {
    Gate gate = new Gate();
    try {
      long[] counts = new long[size];
    } catch (NegativeArraySizeException e) {
      gate.pass();
    }
  }
}
