// State machines whose own state tells that of the object.
class Stages {
  enum Stage {
    START,
    WRITE,
    DONE
  }

  interface State {
    @jarstate.lib.Nullable
    State next(Report report);
  }

  static class Start implements State {
    @Override
    public State next(Report report) {
      report.begin();
      return new Write();
    }
  }

  static class Write implements State {
    @Override
    public @jarstate.lib.Nullable State next(Report report) {
      if (System.nanoTime() % 2 == 0) {
        report.line("more");
        return this;
      }
      report.finish();
      return null;
    }
  }

  static void byEnum() {
    Report report = new Report();
    Stage stage = Stage.START;
    while (stage != Stage.DONE) {
      switch (stage) {
        case START:
          report.begin();
          stage = Stage.WRITE;
          break;
        default:
          report.finish();
          stage = Stage.DONE;
      }
    }
  }

  static void byObject() {
    Report report = new Report();
    State state = new Start();
    while (state != null) {
      state = state.next(report);
    }
  }

  static void byObjectFromTheMiddle() {
    Report report = new Report();
    State state = new Write();
    while (state != null) {
      state = state.next(report); // expect: illegal-call
    }
  }
}
