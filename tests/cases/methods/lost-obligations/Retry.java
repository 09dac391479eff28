import jarstate.lib.Typestate;
import java.io.IOException;

@Typestate("Retry")
class Retry {
  private final Coupon coupon = new Coupon();

  // After the exception the protocol allows another attempt, with the coupon spent.
  void attempt() throws IOException {
    coupon.redeem(); // expect: illegal-call
    if (System.nanoTime() % 2 == 0) {
      throw new IOException();
    }
  }
}
