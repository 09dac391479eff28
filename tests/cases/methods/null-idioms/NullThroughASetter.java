class NullThroughASetter { // expect-in-file: null-dereference
  private String name = "";

  private void rename(String name) {
    this.name = name;
  }

  public void clear() {
    rename(null);
  }

  public int length() {
    return name.length();
  }
}
