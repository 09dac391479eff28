// Classes without a protocol that own an object with one.
class Owners {
  static class Client {
    private final Link link = new Link();
    private boolean connected;

    void say(String text) {
      if (!connected) {
        link.connect();
        connected = true;
      }
      link.send(text);
    }

    void quit() {
      if (connected) {
        link.hangUp();
        connected = false;
      }
    }
  }

  static class LazyClient {
    private Link link;

    private Link link() {
      if (link == null) {
        link = new Link();
        link.connect();
      }
      return link;
    }

    void say(String text) {
      link().send(text);
    }

    void quit() {
      if (link != null) {
        link.hangUp();
        link = null;
      }
    }
  }

  static class Chain {
    private final Link link = new Link();

    Chain start() {
      link.connect();
      return this;
    }

    Chain say(String text) {
      link.send(text);
      return this;
    }

    void stop() {
      link.hangUp();
    }
  }

  static void talks(String[] lines) {
    Client client = new Client();
    LazyClient lazy = new LazyClient();
    for (String line : lines) {
      client.say(line);
      lazy.say(line);
    }
    client.quit();
    lazy.quit();
  }

  static void neverQuits() {
    Client client = new Client(); // expect-in-file: incomplete-protocol
    client.say("hello");
  }

  static void chains() {
    new Chain().start().say("a").say("b").stop();
  }

  static void chainsTooEarly() {
    new Chain().say("a").start().stop(); // expect: illegal-call
  }
}
