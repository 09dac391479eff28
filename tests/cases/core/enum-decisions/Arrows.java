// needs-java: 17
class Arrows {
  static void defaultTakesTheRest() {
    Claim claim = new Claim();
    switch (claim.review()) {
      case ACCEPTED -> claim.payOut();
      default -> claim.archive();
    }
  }

  static void defaultTakesTooMuch() {
    Claim claim = new Claim();
    switch (claim.review()) {
      case REFUSED -> claim.archive();
      default -> claim.payOut(); // expect: illegal-call
    }
  }

  static int switchExpression() {
    Claim claim = new Claim();
    return switch (claim.review()) {
      case ACCEPTED -> claim.payOut();
      case REFUSED, UNCLEAR -> claim.archive();
    };
  }

  static int switchExpressionSkipsOne() {
    Claim claim = new Claim(); // expect: incomplete-protocol
    return switch (claim.review()) {
      case ACCEPTED -> claim.payOut();
      case REFUSED -> claim.archive();
      case UNCLEAR -> 0;
    };
  }
}
