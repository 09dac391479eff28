class NullToAnUnknownReceiver { // expect-in-file: null-dereference
  interface Sink {
    void write(String text);
  }

  static class Counter implements Sink {
    int total;

    @Override
    public void write(String text) {
      total += text.length();
    }
  }

  public static void flush(Sink sink) {
    sink.write(null);
  }
}
