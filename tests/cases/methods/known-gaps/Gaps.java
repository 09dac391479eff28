// What `check` gets wrong today. The markers state its answers, not the right ones.
import jarstate.lib.Typestate;

@Typestate("Pass")
class Pass {
  void run() {}
}

class Gaps {
  static void parseBetween(String number) {
    Pass pass = new Pass();
    Integer.parseInt(number);
    pass.run();
  }

  // Missed: the undeclared exception loses the helper's own object.
  static void swallows() {
    try {
      parseBetween("x");
    } catch (NumberFormatException e) {
      System.err.println(e);
    }
  }

  // A false alarm: the array of arguments is only printed.
  static void prints() {
    Pass pass = new Pass();
    System.out.printf("%s%n", pass); // expect: unproven
    pass.run();
  }

  // A false alarm: the counter of a loop is not followed.
  static void countsRounds() {
    Pass pass = new Pass(); // expect: incomplete-protocol
    for (int round = 0; round < 3; round++) {
      if (round == 2) {
        pass.run(); // expect: illegal-call
      }
    }
  }
}
