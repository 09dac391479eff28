import jarstate.lib.Typestate;

@Typestate("Tool")
class OpenField { // expect-in-file: illegal-call|unproven
  final Motor motor = new Motor();

  void begin() {
    motor.start();
  }

  void work() {
    motor.turn();
  }

  void finish() {
    motor.stop();
  }
}

class Meddler {
  static void stopsItBehindItsBack() {
    OpenField tool = new OpenField();
    tool.begin();
    tool.motor.stop();
    tool.work();
    tool.finish();
  }
}
