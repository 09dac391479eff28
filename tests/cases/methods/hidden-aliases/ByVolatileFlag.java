class ByVolatileFlag { // expect-in-file: illegal-call
  volatile boolean stops;

  void run() {
    Gate gate = new Gate();
    stops = false;
    while (!stops) {}
    gate.pass();
  }
}
