// Subclasses in fields, results and parameters under contracts.
import jarstate.lib.Ensures;
import jarstate.lib.Nullable;
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

@Typestate("Lamp")
class Lamp {
  protected StringBuilder wire;

  public boolean plug() {
    if (System.nanoTime() % 2 == 0) {
      return false;
    }
    wire = new StringBuilder();
    return true;
  }

  public void light() {
    wire.append("on");
  }

  public void darken() {
    wire.append("off");
  }

  public void unplug() {
    wire = null;
  }
}

@Typestate("Dimmer")
class Dimmer extends Lamp {
  private StringBuilder knob;

  @Override
  public boolean plug() {
    if (!super.plug()) {
      return false;
    }
    knob = new StringBuilder();
    return true;
  }

  public void dim() {
    knob.append(wire.length());
  }

  public void brighten() {
    knob.append(wire.length());
  }
}

@Typestate("Strobe")
class Strobe extends Lamp {
  public void flash() {
    light();
    darken();
  }

  public void calm() {}
}

class PlainLamp extends Lamp {}

@Typestate("Room")
class Room {
  private @Nullable Lamp lamp;

  public void install(@Requires("Dark") Lamp lamp) {
    this.lamp = lamp;
  }

  public void evening() {
    lamp.light();
    if (lamp instanceof Dimmer) {
      lamp.darken();
      lamp.light();
    }
    lamp.darken();
  }

  public @Ensures("Dark") Lamp remove() {
    return lamp;
  }

  public void demolish() {
    lamp.unplug();
  }
}

class Electrician {
  static @Ensures("Dark") Lamp plugged(@Requires("Unplugged") Lamp lamp) {
    while (!lamp.plug()) {}
    return lamp;
  }

  static @Ensures("Unplugged") Lamp bought(int price) {
    return price > 20 ? new Dimmer() : price > 10 ? new Strobe() : new PlainLamp();
  }

  static @Ensures("Dark") @Nullable Lamp tried(@Requires("Unplugged") Lamp lamp) {
    return lamp.plug() ? lamp : null;
  }

  static void dispose(@Requires("Dark") @Nullable Lamp lamp) {
    if (lamp != null) {
      lamp.unplug();
    }
  }

  static void turnOn(@Requires("Dark") @Ensures("Lit") Lamp lamp) {
    lamp.light();
  }

  static void fitsARoom(int price) {
    Room room = new Room();
    room.install(plugged(bought(price)));
    room.evening();
    Lamp old = room.remove();
    room.install(plugged(new Strobe()));
    room.demolish();
    old.unplug();
  }

  static void forgetsTheOldLamp() {
    Room room = new Room();
    room.install(plugged(new Lamp()));
    Lamp old = room.remove(); // expect: incomplete-protocol
    room.install(plugged(new Strobe()));
    room.demolish();
  }

  static void nullableUnderContract(int price) {
    dispose(tried(bought(price)));
    dispose(null);
  }

  static void nullableResult(int price) {
    tried(bought(price)).unplug(); // expect: null-dereference
  }

  static void downcastOfAResult() {
    Strobe strobe = (Strobe) plugged(new Strobe());
    strobe.flash();
    strobe.calm();
    strobe.unplug();
  }

  static void downcastForgetsTheSubstate() {
    Dimmer dimmer = (Dimmer) plugged(new Dimmer());
    turnOn(dimmer);
    dimmer.dim(); // expect: illegal-call
    dimmer.darken();
    dimmer.unplug();
  }

  static void lendsASubclass() {
    Dimmer dimmer = new Dimmer();
    if (dimmer.plug()) {
      turnOn(dimmer);
      dimmer.darken();
      dimmer.light();
      dimmer.dim();
      dimmer.darken();
      dimmer.unplug();
    }
  }

  static void upcastWhileFlashing() {
    Strobe strobe = (Strobe) plugged(new Strobe());
    strobe.flash();
    dispose(strobe); // expect: contract-violation
  }

  static void loopReplacesTheClass(int rounds) {
    Lamp lamp = plugged(new Dimmer());
    while (rounds-- > 0) {
      lamp.light();
      lamp.darken();
      if (lamp instanceof Strobe) {
        ((Strobe) lamp).flash();
        ((Strobe) lamp).calm();
      } else {
        lamp.unplug();
        lamp = plugged(new Strobe());
      }
    }
    lamp.unplug();
  }
}
