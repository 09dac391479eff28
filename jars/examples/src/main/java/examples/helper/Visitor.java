package examples.helper;

/** Helpers without annotations: jarstate works out what they need and what they do. */
final class Visitor {
    private Visitor() {}

    /** The result tells the caller which state the turnstile is in. */
    static boolean pay(Turnstile turnstile, int coins) {
        return coins > 0 && (turnstile.insert(20) || pay(turnstile, coins - 1));
    }

    static void enter(Turnstile turnstile) {
        turnstile.push();
    }
}
