// Contracts on constructors, interfaces, lambdas and inner classes.
import jarstate.lib.Ensures;
import jarstate.lib.NonNull;
import jarstate.lib.Nullable;
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

@Typestate("Pipe")
class Pipe {
  void fill() {}

  void drain() {}

  void test() {}
}

interface Drain {
  void take(@Requires("Wet") Pipe pipe);
}

interface Well {
  @Ensures("Wet")
  Pipe give();
}

interface Tester {
  void inspect(@Requires("Wet") @Ensures("Wet") Pipe pipe);
}

class InheritsTheContract implements Drain {
  @Override
  public void take(Pipe pipe) {
    pipe.drain();
  }
}

class Plumbing {
  @NonNull String label = "";

  class Inner {
    Inner(int size, @Requires("Wet") Pipe pipe) {
      pipe.drain();
    }
  }

  enum Fixture {
    SINK(null);

    final int length;

    Fixture(@Nullable String name) {
      length = name.length(); // expect: null-dereference
    }
  }

  static Pipe wet() {
    Pipe pipe = new Pipe();
    pipe.fill();
    return pipe;
  }

  void innerConstructor() {
    new Inner(1, wet());
    new Inner(1, new Pipe()); // expect: contract-violation
  }

  static void onlyContracts(Well well, Tester tester, Drain drain) {
    Pipe pipe = well.give();
    tester.inspect(pipe);
    pipe.test();
    drain.take(pipe);
  }

  static void keptLambdas() {
    onlyContracts(() -> wet(), pipe -> pipe.test(), pipe -> pipe.drain());
    onlyContracts(Plumbing::wet, Pipe::test, Pipe::drain);
  }

  static Drain lambdaThatDoesNotFinish() {
    return pipe -> pipe.test(); // expect: incomplete-protocol
  }

  static Drain referenceThatDoesNotFinish() {
    return Pipe::test; // expect: incomplete-protocol
  }

  static Drain referenceThatIsIllegal() {
    return Pipe::fill; // expect: illegal-call
  }

  static Well lambdaThatGivesTooLittle() {
    return () -> new Pipe(); // expect: contract-violation
  }

  static Well referenceThatGivesTooLittle() {
    return Pipe::new; // expect: contract-violation
  }

  static Tester lambdaThatChangesIt() {
    return pipe -> pipe.drain(); // expect: contract-violation
  }

  static void recursive(@Requires("Wet") Pipe pipe, int tests) {
    if (tests == 0) {
      pipe.drain();
    } else {
      pipe.test();
      recursive(pipe, tests - 1);
    }
  }

  static void reassigns(@Requires("Wet") @Ensures("Dry") Pipe pipe) {
    pipe = new Pipe();
    return; // expect: contract-violation
  }

  static void finishes(@Requires("Wet") @Ensures("Dry") Pipe pipe) {
    pipe.drain();
  }

  static void lendsInFinally() {
    Pipe pipe = wet();
    try {
      System.out.println();
    } finally {
      finishes(pipe);
    }
  }

  static void passesNull() {
    finishes(null); // expect: contract-violation|null-dereference
  }

  @Ensures("Wet")
  static Pipe returnsNull() {
    return null; // expect: contract-violation|null-dereference
  }

  void storesNull(@Nullable String text) {
    label = text; // expect: contract-violation
  }
}
