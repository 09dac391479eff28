class ByThread { // expect-in-file: illegal-call|unproven
  static void run() throws InterruptedException {
    Gate gate = new Gate();
    Thread thread = new Thread(() -> gate.open());
    thread.start();
    thread.join();
    gate.open();
  }
}
