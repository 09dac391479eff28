// Template methods, default methods, constructors and private access between nested classes.
class Inheritance {
  abstract static class Session {
    final void run() {
      Link link = new Link();
      link.connect();
      talk(link);
      link.hangUp();
    }

    abstract void talk(Link link);
  }

  static class Greeting extends Session {
    @Override
    void talk(Link link) {
      link.send("hello");
    }
  }

  static class LongGreeting extends Greeting {
    @Override
    void talk(Link link) {
      super.talk(link);
      link.send("again");
    }
  }

  interface Caller {
    Link link();

    default void ring() {
      link().connect();
    }
  }

  static class Phone implements Caller {
    private final Link link;

    Phone(Link link) {
      this.link = link;
    }

    @Override
    public Link link() {
      return link;
    }

    private void end() {
      link.hangUp();
    }
  }

  static class EagerPhone extends Phone {
    EagerPhone(Link link) {
      super(link);
      ring();
    }
  }

  enum Step {
    START {
      @Override
      void apply(Link link) {
        link.connect();
      }
    },
    STOP {
      @Override
      void apply(Link link) {
        link.hangUp();
      }
    };

    abstract void apply(Link link);
  }

  static void templates() {
    new Greeting().run();
    new LongGreeting().run();
  }

  static void defaultAndPrivate() {
    Phone phone = new Phone(new Link());
    phone.ring();
    phone.link.send("hello");
    phone.end();
  }

  static void constructorActs() {
    Link link = new Link();
    new EagerPhone(link);
    link.hangUp();
  }

  static void constructorActsAgain() {
    Link link = new Link();
    link.connect();
    new EagerPhone(link); // expect: illegal-call
  }

  static void enumStrategies() {
    Link link = new Link();
    Step.START.apply(link);
    Step.STOP.apply(link);
  }

  static void enumStrategiesReversed() {
    Link link = new Link();
    Step.STOP.apply(link); // expect: illegal-call
  }
}
