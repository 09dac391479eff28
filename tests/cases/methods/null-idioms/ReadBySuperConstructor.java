class ReadBySuperConstructor { // expect-in-file: null-dereference
  abstract static class Widget {
    Widget() {
      paint();
    }

    abstract void paint();
  }

  static class Label extends Widget {
    private final StringBuilder text = new StringBuilder();

    @Override
    void paint() {
      text.append("label");
    }
  }

  static Object make() {
    return new Label();
  }
}
