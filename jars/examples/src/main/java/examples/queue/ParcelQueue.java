package examples.queue;

import jarstate.lib.Ensures;
import jarstate.lib.Nullable;
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

/** Owns its first link, which owns its parcel and the next link, and so on. */
@Typestate("ParcelQueue")
public final class ParcelQueue {
    private @Nullable Link head;

    public void add(@Requires("Sealed") Parcel parcel) {
        if (head == null) {
            head = new Link(parcel);
        } else {
            head.append(parcel);
        }
    }

    public boolean isEmpty() {
        return head == null;
    }

    /** Needs no null check: the protocol offers this method only where there is a head. */
    public @Ensures("Sealed") Parcel remove() {
        Parcel first = head.takeParcel();
        head = head.takeRest();
        return first;
    }
}
