class ReadByAnInnerClass { // expect-in-file: null-dereference
  private String name;

  class Ruler {
    int measure() {
      return name.length();
    }
  }

  ReadByAnInnerClass() {
    new Ruler().measure();
    name = "late";
  }
}
