// A visitor that holds the object.
class Visiting {
  interface Visitor {
    void leaf(Leaf leaf);

    void fork(Fork fork);
  }

  abstract static class Node {
    abstract void accept(Visitor visitor);
  }

  static class Leaf extends Node {
    @Override
    void accept(Visitor visitor) {
      visitor.leaf(this);
    }
  }

  static class Fork extends Node {
    final Node left;
    final Node right;

    Fork(Node left, Node right) {
      this.left = left;
      this.right = right;
    }

    @Override
    void accept(Visitor visitor) {
      visitor.fork(this);
    }
  }

  static class Printer implements Visitor {
    private final Report report;

    Printer(Report report) {
      this.report = report;
    }

    @Override
    public void leaf(Leaf leaf) {
      report.line("leaf");
    }

    @Override
    public void fork(Fork fork) {
      fork.left.accept(this);
      report.line("fork");
      fork.right.accept(this);
    }
  }

  static void prints(Node root) {
    Report report = new Report();
    report.begin();
    root.accept(new Printer(report));
    report.finish();
  }

  static void printsTooEarly(Node root) {
    Report report = new Report();
    root.accept(new Printer(report)); // expect: illegal-call
  }
}
