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

  static void execute(Runnable task) {
    task.run();
  }

  static void oneTaskRunsAnother() {
    Link link = new Link();
    Runnable call =
        new Runnable() {
          @Override
          public void run() {
            execute(new Dial(link));
            link.hangUp();
          }
        };
    call.run();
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
