package shop;

import jarstate.lib.Requires;

public final class Warehouse {
    private Warehouse() {}

    public static void dispatch(@Requires("Paid") Order order) {
        order.ship("the pick-up counter");
    }
}
