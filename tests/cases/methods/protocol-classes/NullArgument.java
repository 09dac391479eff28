import jarstate.lib.Typestate;

@Typestate("Builder")
class NullArgument extends Builder { // expect-in-file: null-dereference
  @Override
  Builder tag(String tag) {
    System.out.println(tag.length());
    return this;
  }

  static String passesNull() {
    NullArgument builder = new NullArgument();
    builder.name("a");
    builder.tag(null);
    return builder.build();
  }
}
