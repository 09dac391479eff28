// A protocol on a generic interface, reached through bridges.
import jarstate.lib.Typestate;

@Typestate("Cursor")
interface Cursor<T> {
  boolean hasNext();

  T next();
}

class Countdown implements Cursor<String> {
  private int left = 3;

  @Override
  public boolean hasNext() {
    return left > 0;
  }

  @Override
  public String next() {
    return "" + left--;
  }
}

class Counting {
  static <T> void drain(Cursor<T> cursor) {
    while (cursor.hasNext()) {
      cursor.next();
    }
  }

  static void byInterfaceAndByClass() {
    Countdown countdown = new Countdown();
    if (countdown.hasNext()) {
      countdown.next().length();
      drain(countdown);
    }
  }

  static void byClassWithoutAsking() {
    new Countdown().next(); // expect: illegal-call
  }

  static void anonymousIsHeldToItToo() {
    Cursor<String> cursor =
        new Cursor<String>() {
          @Override
          public boolean hasNext() {
            return System.nanoTime() > 0;
          }

          @Override
          public String next() {
            return "";
          }
        };
    cursor.next(); // expect: illegal-call
  }
}
