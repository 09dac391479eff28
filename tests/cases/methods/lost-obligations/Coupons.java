// Obligations that pass through lambdas, exceptions and interfaces without a protocol.
import jarstate.lib.Typestate;
import java.util.List;
import java.util.stream.Stream;

interface Redeemable {
  void redeem();
}

@Typestate("Coupon")
class Coupon implements Redeemable {
  @Override
  public void redeem() {}
}

@Typestate("Coupon")
interface Promise {
  void redeem();
}

class Coupons {
  static long madeByTheJdk() {
    return Stream.generate(Coupon::new).limit(3).count(); // expect: unproven
  }

  static void lambdaWithAProtocol() {
    Promise promise = () -> {}; // expect: incomplete-protocol
  }

  static void throughAPlainInterface(List<Redeemable> all) {
    Coupon coupon = new Coupon();
    coupon.redeem();
    all.add(coupon);
    all.get(0).redeem(); // expect: unproven
  }
}
