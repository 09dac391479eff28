package examples.queue;

import jarstate.lib.Typestate;

@Typestate("Parcel")
public final class Parcel {
    private final String recipient;
    private boolean sealed;

    public Parcel(String recipient) {
        this.recipient = recipient;
    }

    public void seal() {
        sealed = true;
    }

    public void deliver() {
        System.out.println((sealed ? "a parcel for " : "loose goods for ") + recipient);
    }
}
