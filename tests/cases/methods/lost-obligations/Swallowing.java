class Swallowing {
  Coupon held;

  void parseBetween(String number) {
    held = new Coupon();
    Integer.parseInt(number);
    held.redeem();
  }

  static void swallows() {
    Swallowing holder = new Swallowing();
    try {
      holder.parseBetween("x"); // expect-in-file: incomplete-protocol
    } catch (NumberFormatException e) {
      System.err.println(e);
    }
  }
}
