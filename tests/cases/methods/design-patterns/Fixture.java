// A test class: its methods are called by a framework, one after the other.
public class Fixture {
  private Report report = new Report();

  public void setUp() {
    report.begin();
  }

  public void writesALine() {
    report.line("text");
  }

  public void tearDown() {
    report.finish();
  }
}
