// A listener, a factory and a retry loop.
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;

class Callbacks {
  interface Listener {
    void heard(String text);
  }

  static class Parser {
    private Listener listener = text -> {};

    void listen(Listener listener) {
      this.listener = listener;
    }

    void parse(String input) {
      for (String word : input.split(" ")) {
        listener.heard(word);
      }
    }
  }

  static class Factory {
    Report make() {
      return new Report();
    }
  }

  static void listens(String input, Factory factory) {
    Report report = factory.make();
    Parser parser = new Parser();
    parser.listen(report::line);
    report.begin();
    parser.parse(input);
    report.finish();
  }

  static void listensAfterTheEnd(String input) {
    Report report = new Report();
    Parser parser = new Parser();
    parser.listen(report::line);
    report.begin();
    report.finish();
    parser.parse(input); // expect: illegal-call
  }

  static void until(BooleanSupplier done, Runnable step) {
    while (!done.getAsBoolean()) {
      step.run();
    }
  }

  static void loopsThroughLambdas() {
    Report report = new Report();
    report.begin();
    until(() -> System.nanoTime() > 0, () -> report.line("again"));
    report.finish();
  }

  static <T> T timed(Callable<T> work) {
    try {
      return work.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  static void createdInALambda() {
    Report report =
        timed(
            () -> {
              Report fresh = new Report();
              fresh.begin();
              return fresh;
            });
    report.finish();
  }
}
