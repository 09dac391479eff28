// Objects that pass through generic code, bridges and interfaces of the JDK.
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

class Generics {
  static class Box<T> {
    private final T content;

    Box(T content) {
      this.content = content;
    }

    T get() {
      return content;
    }
  }

  static class Dialler implements Supplier<Link> {
    @Override
    public Link get() {
      Link link = new Link();
      link.connect();
      return link;
    }
  }

  static <T> T same(T value) {
    return value;
  }

  static <R> R withLink(Function<Link, R> work) {
    Link link = new Link();
    link.connect();
    try {
      return work.apply(link);
    } finally {
      link.hangUp();
    }
  }

  static void throughIdentityAndBox() {
    Box<Link> box = new Box<>(same(new Link()));
    box.get().connect();
    Objects.requireNonNull(box.get()).hangUp();
  }

  static void throughTheBoxTwice() {
    Link link = new Link();
    Box<Link> box = new Box<>(link);
    link.connect();
    box.get().connect(); // expect: illegal-call
  }

  static void throughABridge() {
    Supplier<Link> dialler = new Dialler();
    dialler.get().hangUp();
  }

  static void forgetsWhatTheBridgeGave() {
    Supplier<Link> dialler = new Dialler();
    dialler.get().send("hello"); // expect: incomplete-protocol
  }

  static void constructorReference() {
    Supplier<Link> maker = Link::new;
    Link link = maker.get();
    link.connect();
    link.hangUp();
  }

  static void constructorReferenceIsFresh() {
    Supplier<Link> maker = Link::new;
    maker.get().hangUp(); // expect: illegal-call
  }

  static int executeAround() {
    return withLink(
        link -> {
          link.send("hello");
          return 1;
        });
  }

  static void forEachOfTheJdk(List<String> lines) {
    Link link = new Link();
    link.connect();
    lines.forEach(line -> link.send(line));
    lines.forEach(link::send);
    link.hangUp();
  }

  static void forEachMayRunTwiceOrNever(List<String> lines) {
    Link link = new Link(); // expect: incomplete-protocol
    link.connect();
    lines.forEach(line -> link.hangUp()); // expect: illegal-call|unproven
  }

  static void sendAll(Link link, String... lines) {
    for (String line : lines) {
      link.send(line);
    }
  }

  static void varargsBesideIt() {
    Link link = new Link();
    link.connect();
    sendAll(link, "a", "b");
    link.hangUp();
  }

  static void nestedLambdas() {
    Link link = new Link();
    Consumer<String> say = text -> link.send(text);
    Runnable greet = () -> say.accept("hello");
    greet.run(); // expect: illegal-call
  }
}
