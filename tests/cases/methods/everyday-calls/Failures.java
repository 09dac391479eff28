// Exceptions that come out of helpers.
import java.io.IOException;

class Failures {
  static void fail(String why) {
    throw new IllegalStateException(why);
  }

  static void connectOrGiveUp(Link link, int tries) throws IOException {
    if (tries == 0) {
      throw new IOException("no line");
    }
    link.connect();
  }

  static void connectThenCheck(Link link, int tries) throws IOException {
    link.connect();
    if (tries == 0) {
      throw new IOException("no answer");
    }
  }

  static void helperEndsThePath(boolean broken) {
    Link link = new Link();
    link.connect();
    if (broken) {
      link.hangUp();
      fail("broken");
    }
    link.hangUp();
  }

  static void retries(int tries) {
    Link link = new Link();
    while (true) {
      try {
        connectOrGiveUp(link, tries--);
        break;
      } catch (IOException e) {
        System.err.println(e);
      }
    }
    link.hangUp();
  }

  static void retriesWhileConnected(int tries) {
    Link link = new Link();
    while (true) {
      try {
        connectThenCheck(link, tries--); // expect: illegal-call
        break;
      } catch (IOException e) {
        System.err.println(e);
      }
    }
    link.hangUp();
  }

  static void passesTheFailureOn(int tries) throws IOException {
    Link link = new Link(); // expect: incomplete-on-exception
    connectThenCheck(link, tries);
    link.hangUp();
  }

  static void hangUpQuietly(@jarstate.lib.Nullable Link link) {
    if (link != null) {
      try {
        link.hangUp();
      } catch (RuntimeException e) {
        throw new IllegalStateException(e); // allow: incomplete-on-exception
      }
    }
  }

  static void mayHaveNone(boolean online) {
    Link link = null;
    if (online) {
      link = new Link();
      link.connect();
    }
    hangUpQuietly(link);
  }
}
