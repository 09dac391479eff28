import java.util.stream.Stream;

class ByStream { // expect-in-file: illegal-call|unproven
  static void run() {
    Stream.of(new Gate()).forEach(Gate::pass);
  }
}
