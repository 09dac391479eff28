class ByRecursiveEntry { // expect-in-file: illegal-call
  static void run(int rounds) {
    new Gate().pass();
    if (rounds > 0) {
      run(rounds - 1);
    }
  }
}
