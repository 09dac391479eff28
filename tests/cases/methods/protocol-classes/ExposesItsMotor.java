import jarstate.lib.Typestate;

@Typestate("Tool")
class ExposesItsMotor { // expect-in-file: illegal-call|unproven
  private final Motor motor = new Motor();

  void begin() {
    motor.start();
  }

  void work() {
    motor.turn();
  }

  void finish() {
    motor.stop();
  }

  Motor motor() {
    return motor;
  }

  static void stopsItBehindItsBack() {
    ExposesItsMotor tool = new ExposesItsMotor();
    tool.begin();
    tool.motor().stop();
    tool.work();
    tool.finish();
  }
}
