// Each file of this case faults when it runs, through an alias that is easy to lose sight of.
import jarstate.lib.Typestate;

@Typestate("Gate")
class Gate {
  void open() {}

  void pass() {}

  void shut() {}

  final void slam() {
    System.out.println("bang");
  }
}
