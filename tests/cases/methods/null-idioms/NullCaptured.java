class NullCaptured { // expect-in-file: null-dereference
  static Runnable printer(boolean named) {
    String name = named ? "name" : null;
    return () -> System.out.println(name.length());
  }
}
