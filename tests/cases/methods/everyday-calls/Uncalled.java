// A method that nobody calls is fine if some state of its arguments makes it safe.
public class Uncalled {
  public static void safeWhenUp(Link link) {
    link.send("bye");
    link.hangUp();
  }

  public static void safeForTwo(Link up, Link down) {
    up.hangUp();
    down.connect();
  }

  public static void safeInNoState(Link link) {
    link.hangUp();
    link.send("bye"); // expect: illegal-call
  }

  public static void branchesNeedDifferentStates(Link link, int mode) {
    link.connect();
    if (mode > 0) {
      link.connect(); // expect: illegal-call
    }
  }

  public static Link handsOneOut() {
    Link link = new Link();
    link.connect();
    return link;
  }
}
