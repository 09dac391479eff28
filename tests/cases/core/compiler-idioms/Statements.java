// Statements that javac expands into hidden variables, calls and handlers.
import java.util.List;

class Statements {
  static String concatenates() {
    Feed feed = new Feed();
    feed.open();
    String text = "feed " + feed + " has " + feed.left();
    feed.close();
    return text;
  }

  static void printsItAndHashesIt() {
    Feed feed = new Feed();
    feed.open();
    System.out.println(feed);
    System.out.println(feed.toString() + feed.hashCode() + feed.getClass().getName());
    feed.close();
  }

  static void locksIt() {
    Feed feed = new Feed();
    synchronized (feed) {
      feed.open();
    }
    synchronized (feed) {
      feed.close();
    }
  }

  static void leavesTheLockEarly(boolean tired) {
    Feed feed = new Feed(); // expect: incomplete-protocol
    synchronized (feed) {
      feed.open();
      if (tired) {
        return;
      }
    }
    feed.close();
  }

  static void breaksOutOfAForEach(List<String> names) {
    Feed feed = new Feed();
    feed.open();
    search:
    for (String name : names) {
      while (feed.more()) {
        if (feed.take().equals(name)) {
          break search;
        }
      }
    }
    feed.close();
  }

  static String returnsThroughFinally() {
    Feed feed = new Feed();
    feed.open();
    try {
      if (feed.more()) {
        return feed.take();
      }
      return "";
    } finally {
      feed.close();
    }
  }

  static String faultInACopiedFinally(int way) {
    Feed feed = new Feed();
    feed.open();
    try {
      if (way == 1) {
        return "one";
      }
      if (way == 2) {
        return "two";
      }
    } finally {
      feed.take(); // expect: illegal-call
      feed.close();
    }
    return "";
  }

  static Feed opened() {
    Feed feed = new Feed();
    feed.open();
    return feed;
  }

  static void twoResources() {
    try (Feed first = opened();
        Feed second = opened()) {
      while (first.more()) {
        first.take();
        if (second.more()) {
          second.take();
        }
      }
    }
  }

  static void closesAResourceItself() {
    try (Feed feed = opened()) { // expect-in-file: illegal-call
      feed.close();
    }
  }

  static void swallowsAParseError(String number) {
    Feed feed = new Feed(); // expect: incomplete-protocol
    feed.open();
    try {
      Integer.parseInt(number);
      feed.close();
    } catch (NumberFormatException e) {
      System.err.println(e);
    }
  }

  static void swallowsADivisionByZero(int count) {
    Feed feed = new Feed(); // expect: incomplete-protocol
    feed.open();
    try {
      count = 100 / count;
    } catch (ArithmeticException e) {
      return;
    }
    feed.close();
  }

  static void swallowsABadIndex(int[] counts) {
    Feed feed = new Feed(); // expect: incomplete-protocol
    feed.open();
    try {
      counts[3]++;
    } catch (ArrayIndexOutOfBoundsException e) {
      return;
    }
    feed.close();
  }

  static void swallowsABadCast(Object thing) {
    Feed feed = new Feed(); // expect: incomplete-protocol
    feed.open();
    try {
      String text = (String) thing;
    } catch (ClassCastException e) {
      return;
    }
    feed.close();
  }

  static void sleepsBetween() {
    Feed feed = new Feed();
    feed.open();
    try {
      Thread.sleep(10);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    feed.close();
  }

  static void servesForEver() {
    Feed feed = new Feed();
    feed.open();
    while (true) {
      if (feed.more()) {
        feed.take();
      }
    }
  }

  static void assertsSomethingElse(int count) {
    Feed feed = new Feed();
    feed.open();
    assert count > 0 : "no count";
    feed.close();
  }

  static void exitsWhileOpen(boolean broken) {
    Feed feed = new Feed();
    feed.open();
    if (broken) {
      System.exit(1);
      return;
    }
    feed.close();
  }
}
