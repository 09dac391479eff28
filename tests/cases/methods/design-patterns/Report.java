import jarstate.lib.Typestate;

@Typestate("Report")
class Report {
  void begin() {}

  void line(String text) {}

  void finish() {}
}
