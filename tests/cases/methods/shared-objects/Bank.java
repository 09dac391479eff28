// Objects that several holders share: by constructor, by setter, in a cycle, and through one owner.
import jarstate.lib.Typestate;

@Typestate("Wallet")
class Wallet {
  private int cents;

  void fill(int cents) {
    this.cents = cents;
  }

  void addInterest() {
    cents *= 2;
  }

  int empty() {
    return cents;
  }
}

@Typestate("Clerk")
class Payer {
  private final Wallet wallet;

  Payer(Wallet wallet) {
    this.wallet = wallet;
  }

  void act() {
    wallet.fill(100);
    wallet.addInterest();
  }
}

@Typestate("Clerk")
class Collector {
  private Wallet wallet;

  void setWallet(Wallet wallet) {
    this.wallet = wallet;
  }

  void act() {
    if (wallet != null) {
      wallet.empty();
    }
  }
}

@Typestate("Clerk")
class Office {
  private final Wallet wallet = new Wallet();
  private final Payer payer = new Payer(wallet);

  void act() {
    payer.act();
    wallet.empty();
  }
}

@Typestate("Peer")
class Peer {
  private Peer other;

  void meet(Peer other) {
    this.other = other;
  }

  void ping() {
    other.pong();
  }

  void pong() {}

  void leave() {}
}

class Bank {
  private Wallet wallet;
  private Payer payer;
  private Collector collector;

  private void setUp() {
    wallet = new Wallet();
    payer = new Payer(wallet);
    collector = new Collector();
    collector.setWallet(wallet);
  }

  static void inFields() {
    Bank bank = new Bank();
    bank.setUp();
    bank.payer.act();
    bank.collector.act();
  }

  static void inTheWrongOrder() {
    Bank bank = new Bank();
    bank.setUp();
    bank.collector.act(); // expect: illegal-call
    bank.payer.act();
  }

  static void ownerSharesWithItsPart() {
    new Office().act();
  }

  static void cycle() {
    Peer first = new Peer();
    Peer second = new Peer();
    first.meet(second);
    second.meet(first);
    first.ping();
    first.leave();
  }

  static void cycleUsedFromBothEnds() {
    Peer first = new Peer();
    Peer second = new Peer();
    first.meet(second);
    second.meet(first);
    first.ping();
    second.ping(); // expect: illegal-call
    first.leave();
  }
}
