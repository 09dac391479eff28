import jarstate.lib.Ensures;

class ByInheritedImplementation { // expect-in-file: contract-violation|incompatible-override
  interface Opener {
    @Ensures("Open")
    Gate give();
  }

  static class Maker {
    public Gate give() {
      return new Gate();
    }
  }

  static class Both extends Maker implements Opener {}

  static void run(Opener opener) {
    opener.give().pass();
  }
}
