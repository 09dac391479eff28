import java.io.Reader;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

enum Light { RED, AMBER, GREEN }

record Point(Object x) {}

class Idioms implements Supplier<String> {
  long total;

  public String get() { return "" + total; }

  static void take(Object first, Object second) {}

  static int copies(String text) { String trimmed = text.trim(); return trimmed.length() + 1; }

  static void overwritten(Object a, Object b) { take(a, a = b); }

  static void ternary(Object a, boolean flag) { take(a, flag ? null : new Object()); }

  static int assignedInTest(Supplier<Object> next) {
    int count = 0;
    for (Object item; (item = next.get()) != null; ) count++;
    return count;
  }

  long wide(long[] values, int at) { return values[at] += total++ / 2; }

  static String concatenation(String item) { return "<" + item + ">"; }

  static int enumSwitch(Light light, Light other, boolean flag) {
    switch (flag ? light : other) {
      case GREEN: return 1;
      case RED: return 2;
      default: return 3;
    }
  }

  static int exhaustive(Light light) { return switch (light) { case RED, AMBER -> 0; case GREEN -> 1; }; }

  static int ordinal(Light light) {
    switch (light.ordinal()) { case 1: return 5; default: return 6; }
  }

  static boolean boxed(boolean flag) { Boolean box = flag; return box ^ Boolean.TRUE; }

  static IntSupplier bound(String text) { Objects.requireNonNull(text); return text::length; }

  static Function<String, Object> constructor() { return StringBuilder::new; }

  static int[] cloned(int[] values) { return values.clone(); }

  static void locked(Object lock) { synchronized (lock) { take(lock, null); } }

  static void asserted(Object item) { assert item != null; }

  static void resource(Supplier<Reader> source) throws Exception {
    try (Reader reader = source.get()) { reader.read(); }
  }

  static void handWritten(Reader reader) throws Exception {
    try { take(null, null); } finally { if (reader != null) reader.close(); }
  }

  static Object handlerNeeds(Object kept, Object dropped) {
    try { take(dropped, null); } catch (RuntimeException e) { return kept; }
    return null;
  }

  static void forever() { while (true) {} }
}
