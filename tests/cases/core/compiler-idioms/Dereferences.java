// Every construct that dereferences, and some that only look as if they did.
import jarstate.lib.Nullable;
import java.util.List;
import java.util.function.Supplier;

class Dereferences {
  int count;

  class Inner {}

  static Supplier<String> boundReference(@Nullable String text) {
    return text::trim; // expect: null-dereference
  }

  static Object innerOfNull(@Nullable Dereferences outer) {
    return outer.new Inner(); // expect: null-dereference
  }

  static void switchOnAnEnum(@Nullable Kind kind) {
    switch (kind) { // expect: null-dereference
      case TEXT:
        System.out.println();
        break;
      default:
    }
  }

  static void switchOnAString(@Nullable String text) {
    switch (text) { // expect: null-dereference
      case "a":
        System.out.println();
        break;
      default:
    }
  }

  static void forEach(@Nullable List<String> names) {
    for (String name : names) { // expect: null-dereference
      System.out.println(name);
    }
  }

  static void locks(@Nullable Object lock) {
    synchronized (lock) { // expect: null-dereference
      System.out.println();
    }
  }

  static void raises(@Nullable RuntimeException problem) {
    throw problem; // expect: null-dereference
  }

  static void stores(@Nullable Dereferences target) {
    target.count++; // expect: null-dereference
  }

  static int unboxesInAConditional(boolean known, @Nullable Integer size) {
    return known ? size : 0; // expect: null-dereference
  }

  static int asserted(@Nullable String text) {
    assert text != null;
    return text.length(); // expect: null-dereference
  }

  static int concatenated(@Nullable String text) {
    return ("" + text).length() + String.valueOf((Object) text).length();
  }

  static int afterInstanceof(@Nullable Object thing) {
    return thing instanceof String ? ((String) thing).length() : 0;
  }

  static int afterEqualsOnAConstant(@Nullable String text) {
    return "yes".equals(text) ? text.length() : 0;
  }

  static int afterIdentityWithAnObject(@Nullable Kind kind) {
    return kind == Kind.TEXT ? kind.ordinal() : 0;
  }

  static int onlyOnce(@Nullable String text) {
    int length = text.length(); // expect: null-dereference
    return length + text.hashCode();
  }

  static void nullResource(@Nullable AutoCloseable resource) throws Exception {
    try (AutoCloseable held = resource) {
      System.out.println();
    }
  }

  static int messageOfAnException(Exception problem) {
    return problem.getMessage().length(); // expect: null-dereference
  }
}
