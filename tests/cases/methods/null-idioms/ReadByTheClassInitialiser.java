class ReadByTheClassInitialiser { // expect-in-file: null-dereference
  static final String FIRST = trimmed();
  static final String SECOND = new String("text");

  static String trimmed() {
    return SECOND.trim();
  }
}
