// The builder checks the field before the only call of the constructor.
// Not yet accepted where javac puts a synthetic constructor in between.
// needs-java: 11
public class Built {
  static class Builder {
    private String name;

    Builder name(String name) {
      this.name = name;
      return this;
    }

    Built build() {
      if (name == null) {
        throw new IllegalStateException();
      }
      return new Built(this);
    }
  }

  private final String name;

  private Built(Builder builder) {
    name = builder.name;
  }

  public int length() {
    return name.length();
  }
}
