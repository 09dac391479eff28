// A call on an unknown receiver does not reach objects that never leave their method.
class Tasks {
  static class Dial implements Runnable {
    private final Link link;

    Dial(Link link) {
      this.link = link;
    }

    @Override
    public void run() {
      link.connect();
    }
  }

  public static void runsAnything(Runnable task) {
    task.run();
  }

  static void runsItsOwn() {
    Link link = new Link();
    Runnable dial = new Dial(link);
    dial.run();
    link.hangUp();
  }

  public static void hangsUpOnlyItsOwn(Link given, boolean usesOwn) {
    Link link = given;
    if (usesOwn) {
      link = new Link();
      link.connect();
    }
    if (link != given) {
      link.hangUp();
    }
  }
}
