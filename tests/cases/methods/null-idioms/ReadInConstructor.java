class ReadInConstructor { // expect-in-file: null-dereference
  private final String name;
  private final int width;

  ReadInConstructor(String name) {
    width = measure();
    this.name = name;
  }

  private int measure() {
    return name.length();
  }
}
