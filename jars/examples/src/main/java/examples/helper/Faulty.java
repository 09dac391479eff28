package examples.helper;

/** Ignores the helper's answer. The finding is here, and its trace leads into the helper. */
public final class Faulty {
    public static void main(String[] args) {
        Turnstile turnstile = new Turnstile();
        Visitor.pay(turnstile, 2);
        Visitor.enter(turnstile); // expect: illegal-call
    }
}
