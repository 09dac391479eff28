import java.util.Optional;

class ByOptional { // expect-in-file: illegal-call|unproven
  static void run() {
    Gate gate = new Gate();
    Optional.of(gate).ifPresent(Gate::open);
    gate.open();
  }
}
