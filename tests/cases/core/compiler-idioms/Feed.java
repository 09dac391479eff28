import jarstate.lib.Typestate;

enum Kind {
  TEXT,
  BLOB,
  NONE
}

@Typestate("Feed")
class Feed implements AutoCloseable {
  private int left = 3;

  void open() {}

  boolean more() {
    return left > 0;
  }

  Boolean boxedMore() {
    return left > 0;
  }

  Kind peek() {
    return Kind.values()[left % 3];
  }

  String take() {
    return "item " + left--;
  }

  int left() {
    return left;
  }

  @Override
  public void close() {}
}
