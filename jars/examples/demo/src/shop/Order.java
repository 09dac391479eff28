package shop;

import jarstate.lib.Typestate;

@Typestate("Order")
public final class Order {
    private static final int ITEM_PRICE = 10;

    private int total;

    public void add(String item) {
        System.out.println("adding " + item);
        total += ITEM_PRICE;
    }

    /** Returns whether the credit covers the order. */
    public boolean pay(int credit) {
        return credit >= total;
    }

    public void ship(String address) {
        System.out.println("shipping to " + address);
    }

    public void refund() {
        System.out.println("refunding " + total);
    }
}
