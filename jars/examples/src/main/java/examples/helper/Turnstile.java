package examples.helper;

import jarstate.lib.Typestate;

@Typestate("Turnstile")
public final class Turnstile {
    private static final int FARE = 50;

    private int paid;

    /** Returns whether the fare has now been paid. */
    public boolean insert(int coin) {
        paid += coin;
        return paid >= FARE;
    }

    public void push() {
        if (paid < FARE) {
            throw new IllegalStateException("the turnstile is locked");
        }
        paid = 0;
        System.out.println("come in");
    }
}
