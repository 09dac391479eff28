// The ways in which a decision reaches a branch.
import java.util.Objects;

class Decisions {
  static void boxedInALocal() {
    Feed feed = new Feed();
    feed.open();
    Boolean more = feed.more();
    if (more) {
      feed.take();
    }
    feed.close();
  }

  static void boxedComparedWithTheConstant() {
    Feed feed = new Feed();
    feed.open();
    if (Boolean.TRUE.equals(feed.boxedMore())) {
      feed.take();
    }
    feed.close();
  }

  static void boxedComparedWithTheWrongConstant() {
    Feed feed = new Feed();
    feed.open();
    if (Boolean.FALSE.equals(feed.boxedMore())) {
      feed.take(); // expect: illegal-call
    }
    feed.close();
  }

  static void enumByEquals() {
    Feed feed = new Feed();
    feed.open();
    if (!feed.peek().equals(Kind.NONE)) {
      feed.take();
    }
    if (!Kind.NONE.equals(feed.peek())) {
      feed.take();
    }
    if (Objects.equals(feed.peek(), Kind.BLOB)) {
      feed.take();
    }
    feed.close();
  }

  static void withoutShortCircuit(boolean wanted) {
    Feed feed = new Feed();
    feed.open();
    if (feed.more() & wanted) {
      feed.take();
    }
    feed.close();
  }

  static void eitherWithoutShortCircuit(boolean wanted) {
    Feed feed = new Feed();
    feed.open();
    if (feed.more() | wanted) {
      feed.take(); // expect: illegal-call
    }
    feed.close();
  }

  static void accumulated(boolean wanted) {
    Feed feed = new Feed();
    feed.open();
    boolean takes = wanted;
    takes &= feed.more();
    if (takes) {
      feed.take();
    }
    feed.close();
  }

  static void keptAsANumber() {
    Feed feed = new Feed();
    feed.open();
    int status = feed.more() ? 200 : 404;
    if (status == 200) {
      feed.take();
    }
    feed.close();
  }

  static void sameParameterTestedTwice(boolean online) {
    Feed feed = new Feed();
    if (online) {
      feed.open();
    }
    System.out.println("working");
    if (online) {
      feed.close();
    }
  }

  static void sameEnumTestedTwice(Kind kind) {
    Feed feed = new Feed();
    if (kind == Kind.TEXT) {
      feed.open();
    }
    System.out.println("working");
    if (kind == Kind.TEXT) {
      feed.close();
    }
  }

  static void sameReferenceTestedTwice(@jarstate.lib.Nullable String address) {
    Feed feed = new Feed();
    if (address != null) {
      feed.open();
    }
    if (address != null) {
      feed.close();
    }
  }

  static void inAnAssertion() {
    Feed feed = new Feed();
    feed.open();
    assert feed.more();
    feed.take(); // expect: illegal-call
    feed.close();
  }

  static void inAForLoop(int limit) {
    Feed feed = new Feed();
    feed.open();
    for (int i = 0; i < limit && feed.more(); i++) {
      feed.take();
    }
    feed.close();
  }

  static void opensInTheFirstRound(int[] rounds) {
    Feed feed = new Feed();
    boolean first = true;
    for (int round : rounds) {
      if (first) {
        feed.open();
        first = false;
      }
      if (feed.more()) {
        feed.take();
      }
    }
    if (!first) {
      feed.close();
    }
  }

  static void closesInEveryRound() {
    Feed feed = new Feed();
    feed.open();
    int round = 0;
    do {
      feed.close(); // expect: illegal-call
    } while (++round < 2);
  }

  static void failsInALateRound() {
    Feed feed = new Feed();
    feed.open();
    for (int i = 0; i < 1000; i++) {
      if (i == 700) {
        feed.take(); // expect: illegal-call
      }
    }
    feed.close();
  }

  static void switchOnAString(String command) {
    Feed feed = new Feed();
    feed.open();
    switch (command) {
      case "quit":
        feed.close();
        return;
      case "skip":
        if (feed.more()) {
          feed.take();
        }
        break;
      default:
    }
    feed.close();
  }
}
