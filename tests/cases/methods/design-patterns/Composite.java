// An object that is handed down a tree of unknown shape.
import java.util.ArrayList;
import java.util.List;

class Composite {
  interface Part {
    void write(Report report);
  }

  static class Text implements Part {
    @Override
    public void write(Report report) {
      report.line("text");
    }
  }

  static class Group implements Part {
    private final List<Part> parts = new ArrayList<>();

    @Override
    public void write(Report report) {
      report.line("(");
      for (Part part : parts) {
        part.write(report);
      }
      report.line(")");
    }
  }

  static class Framed implements Part {
    private final Part inner;

    Framed(Part inner) {
      this.inner = inner;
    }

    @Override
    public void write(Report report) {
      report.line("--");
      inner.write(report);
    }
  }

  static void writes(Part root) {
    Report report = new Report();
    report.begin();
    root.write(report);
    new Framed(new Framed(new Text())).write(report);
    report.finish();
  }

  static void writesTooLate(Part root) {
    Report report = new Report();
    report.begin();
    report.finish();
    root.write(report); // expect: illegal-call
  }
}
