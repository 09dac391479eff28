// Classes with a protocol whose fields have one too.
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

@Typestate("Tool")
class FreshMotorEachTime {
  private Motor motor;
  private int turns;

  public void begin() {
    motor = new Motor();
    motor.start();
  }

  public void work() {
    for (int i = 0; i < 3; i++) {
      motor.turn();
      turns++;
    }
  }

  public void finish() {
    motor.stop();
    motor = null;
  }

  public int turns() {
    return turns;
  }
}

@Typestate("Tool")
class ReplacesARunningMotor {
  private Motor motor;

  public void begin() {
    motor = new Motor(); // expect-in-file: incomplete-protocol
    motor.start();
  }

  public void work() {
    begin();
  }

  public void finish() {
    motor.stop();
  }
}

@Typestate("Tool")
class GivenAMotor {
  private final Motor motor;

  GivenAMotor(@Requires("Off") Motor motor) {
    this.motor = motor;
  }

  public void begin() {
    motor.start();
  }

  public void work() {
    motor.turn();
  }

  public void finish() {
    motor.stop();
  }
}

@Typestate("Tool")
class TurnsAtAnyTime {
  private final Motor motor = new Motor();

  public void begin() {
    motor.start();
  }

  public void work() {}

  public void finish() {
    motor.stop();
  }

  public void nudge() {
    motor.turn(); // expect: illegal-call
  }
}

@Typestate("Tool")
class WithAnEnumField {
  enum Mode {
    RESTING,
    RUNNING
  }

  private final Motor motor = new Motor();
  private Mode mode = Mode.RESTING;

  public void begin() {}

  public void work() {
    switch (mode) {
      case RESTING:
        motor.start();
        mode = Mode.RUNNING;
        break;
      case RUNNING:
        motor.turn();
        break;
    }
  }

  public void finish() {
    pause();
  }

  public void pause() {
    if (mode == Mode.RUNNING) {
      motor.stop();
    }
    mode = Mode.RESTING;
  }
}

class Workshop {
  static void givesTheMotorAway() {
    GivenAMotor tool = new GivenAMotor(new Motor());
    tool.begin();
    tool.work();
    tool.finish();
  }

  static void givesARunningMotor() {
    Motor motor = new Motor();
    motor.start();
    new GivenAMotor(motor); // expect: contract-violation
  }

  static void keepsUsingTheMotor() {
    Motor motor = new Motor();
    new GivenAMotor(motor);
    motor.start(); // expect: illegal-call
  }
}
