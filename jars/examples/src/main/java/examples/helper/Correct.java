package examples.helper;

/** Enters only if the helper says that the fare was paid. */
public final class Correct {
    public static void main(String[] args) {
        Turnstile turnstile = new Turnstile();
        if (Visitor.pay(turnstile, 3)) {
            Visitor.enter(turnstile);
        }
    }
}
