import jarstate.lib.Typestate;

@Typestate("Link")
class Link {
  void connect() {}

  void send(String text) {}

  void hangUp() {}
}
