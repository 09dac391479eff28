import jarstate.lib.Typestate;

@Typestate("Once")
class Once implements Runnable {
  @Override
  public void run() {}
}

class Threads {
  // Missed: the JDK makes both calls.
  static void runsItTwice() {
    Once task = new Once();
    new Thread(task).run();
    new Thread(task).run();
  }
}
