class ByLambdaThatNobodyRuns { // expect-in-file: illegal-call
  static Runnable task() {
    return () -> new Gate().pass();
  }
}
