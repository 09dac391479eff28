import java.util.function.Supplier;

class NullFromALambda { // expect-in-file: null-dereference
  static int length(Supplier<String> source) {
    return source.get().length();
  }

  static int run() {
    return length(() -> null);
  }
}
