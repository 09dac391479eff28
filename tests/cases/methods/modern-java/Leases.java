// Records, sealed types, switch expressions and private interface methods.
// needs-java: 17
import jarstate.lib.Typestate;
import java.util.List;
import java.util.Optional;

@Typestate("Lease")
class Lease implements AutoCloseable {
  void use() {}

  @Override
  public void close() {}
}

record Named(String name, Lease lease) implements AutoCloseable {
  Named {
    java.util.Objects.requireNonNull(name);
  }

  @Override
  public void close() {
    lease.close();
  }
}

sealed interface Attempt {
  record Won(Lease lease) implements Attempt {}

  record Lost(String why) implements Attempt {}

  static Attempt make(int luck) {
    return luck > 0 ? new Won(new Lease()) : new Lost("busy");
  }
}

class Leases {
  static void inARecord() {
    try (var named = new Named("a", new Lease())) {
      named.lease().use();
      System.out.println(named.name().length());
    }
  }

  static void printsTheRecord() {
    var named = new Named("a", new Lease());
    System.out.println("holding " + named);
    named.close();
  }

  static void afterTheRecordClosedIt() {
    var named = new Named("a", new Lease());
    named.close();
    named.lease().use(); // expect: illegal-call
  }

  static int resultType(int luck) {
    Attempt attempt = Attempt.make(luck);
    if (attempt instanceof Attempt.Won won) {
      won.lease().close();
      return 0;
    }
    return ((Attempt.Lost) attempt).why().length();
  }

  static void ignoresTheResult(int luck) {
    Attempt.make(luck); // expect: incomplete-protocol
  }

  static int yields(int way) {
    var lease = new Lease();
    return switch (way) {
      case 1, 2 -> {
        lease.close();
        yield 1;
      }
      default -> {
        try (lease) {
          lease.use();
          yield 2;
        }
      }
    };
  }

  static void inAStream(List<String> names) {
    try (var lease = new Lease()) {
      names.stream().filter(name -> !name.isEmpty()).forEach(name -> lease.use());
    }
  }

  static void ifPresent(Optional<String> name) {
    try (var lease = new Lease()) {
      name.ifPresent(text -> lease.use());
    }
  }

  static void ownLeaseInEachRound(List<String> names) {
    names.forEach(
        name -> {
          try (var lease = new Lease()) {
            lease.use();
          }
        });
  }
}
