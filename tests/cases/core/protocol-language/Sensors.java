// Anonymous states, overloads, constant arguments beside general ones, and omitted labels.
import jarstate.lib.Typestate;
import java.util.ArrayList;
import java.util.List;

enum Level {
  LOW,
  HIGH,
  BROKEN
}

@Typestate("Sensor")
class Sensor {
  void warm() {}

  void warm(int seconds) {}

  void warm(String note) {}

  boolean ready() {
    return System.nanoTime() % 2 == 0;
  }

  double read(double[] weights, List<String> notes) {
    return 0;
  }

  void mode(Level level) {}

  Level level() {
    return System.nanoTime() % 2 == 0 ? Level.LOW : Level.HIGH;
  }

  boolean beep() {
    return true;
  }

  void cool() {}

  void off() {}
}

class Sensors {
  static void warmsUntilReady() {
    Sensor sensor = new Sensor();
    do {
      sensor.warm();
      sensor.warm("not in the protocol");
    } while (!sensor.ready());
    sensor.read(new double[1], new ArrayList<>());
    sensor.off();
    sensor.warm("still allowed");
  }

  static void generalAndConstant() {
    Sensor sensor = new Sensor();
    sensor.warm(3);
    sensor.mode(Level.LOW);
    sensor.mode(Level.HIGH);
    sensor.cool();
    sensor.off();
  }

  static void unknownArgument(Level level) {
    Sensor sensor = new Sensor();
    sensor.warm(3);
    sensor.mode(level);
    sensor.off(); // expect: illegal-call
  }

  static void argumentTestedAfterwards(Level level) {
    Sensor sensor = new Sensor();
    sensor.warm(3);
    sensor.mode(level);
    if (level == Level.HIGH) {
      sensor.cool();
    }
    sensor.off();
  }

  static void argumentTestedBefore(Level level) {
    Sensor sensor = new Sensor();
    sensor.warm(3);
    if (level != Level.HIGH) {
      sensor.mode(level);
    }
    sensor.off();
  }

  static void labelThatNeverComes() {
    Sensor sensor = new Sensor();
    sensor.warm(3);
    switch (sensor.level()) {
      case HIGH:
        sensor.cool();
      case LOW:
        sensor.off();
        break;
      default:
    }
  }
}
