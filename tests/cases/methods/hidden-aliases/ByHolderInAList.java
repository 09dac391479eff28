import java.util.ArrayList;
import java.util.List;

class ByHolderInAList { // expect-in-file: illegal-call|unproven
  private final Gate gate = new Gate();

  void enter() {
    gate.pass();
  }

  static void run() {
    List<ByHolderInAList> all = new ArrayList<>();
    all.add(new ByHolderInAList());
    all.get(0).enter();
  }
}
