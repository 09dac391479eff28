import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

class ByUnknownLambda { // expect-in-file: illegal-call|unproven
  static void run() {
    List<Consumer<Gate>> steps = new ArrayList<>();
    steps.add(gate -> gate.pass());
    steps.get(0).accept(new Gate());
  }
}
