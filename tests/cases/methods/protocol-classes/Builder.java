// A protocol whose methods return `this`.
import jarstate.lib.Typestate;

@Typestate("Builder")
class Builder {
  private StringBuilder text;

  Builder name(String name) {
    text = new StringBuilder(name);
    return this;
  }

  Builder tag(String tag) {
    text.append(tag);
    return this;
  }

  String build() {
    return text.toString();
  }
}

class Building {
  static String chained() {
    return new Builder().name("a").tag("b").tag("c").build();
  }

  static String mixed() {
    Builder builder = new Builder().name("a");
    builder.tag("b");
    return builder.build();
  }

  static String unnamed() {
    return new Builder().tag("b").build(); // expect: illegal-call
  }

  static String builtTwice() {
    Builder builder = new Builder();
    builder.name("a").build();
    return builder.build(); // expect: illegal-call
  }
}
