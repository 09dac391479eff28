// The first use of a class runs its initialiser, which may set the static fields of other classes.
class Names {
  static String current = "first";

  static void clear() {
    current = null;
  }
}

class Clearing {
  static int uses;

  static {
    Names.clear();
  }

  static void touch() {}
}

class Heir extends Clearing {}

class Chained {
  static final Object HEIR = new Heir();
}

class Harmless {
  static final String NAME = String.valueOf(1);

  static void touch() {}
}

public class FirstUse {
  public static int byCall() {
    if (Names.current == null) {
      return 0;
    }
    Clearing.touch();
    return Names.current.length(); // expect: null-dereference
  }

  public static int byField() {
    if (Names.current == null) {
      return 0;
    }
    Clearing.uses++;
    return Names.current.length(); // expect: null-dereference
  }

  public static int bySubclass() {
    if (Names.current == null) {
      return 0;
    }
    new Heir();
    return Names.current.length(); // expect: null-dereference
  }

  private static void helper() {
    Clearing.touch();
  }

  public static int inHelper() {
    if (Names.current == null) {
      return 0;
    }
    helper();
    return Names.current.length(); // expect: null-dereference
  }

  public static int byReference() {
    Runnable touch = Clearing::touch;
    if (Names.current == null) {
      return 0;
    }
    touch.run();
    return Names.current.length(); // expect: null-dereference
  }

  public static int byAnotherInitialiser() {
    if (Names.current == null) {
      return 0;
    }
    Object heir = Chained.HEIR;
    return Names.current.length(); // expect: null-dereference
  }

  public static int byHarmlessClass() {
    if (Names.current == null) {
      return 0;
    }
    Harmless.touch();
    return Names.current.length();
  }
}
