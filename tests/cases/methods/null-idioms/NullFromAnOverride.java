class NullFromAnOverride { // expect-in-file: null-dereference
  interface Source {
    String read();
  }

  static class Full implements Source {
    @Override
    public String read() {
      return "text";
    }
  }

  static class Empty implements Source {
    @Override
    public String read() {
      return null;
    }
  }

  public static int length(Source source) {
    return source.read().length();
  }
}
