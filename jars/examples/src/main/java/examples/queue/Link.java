package examples.queue;

import jarstate.lib.Ensures;
import jarstate.lib.Nullable;
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

@Typestate("Link")
final class Link {
    private final Parcel parcel;
    private @Nullable Link rest;

    Link(@Requires("Sealed") Parcel parcel) {
        this.parcel = parcel;
    }

    void append(@Requires("Sealed") Parcel last) {
        if (rest == null) {
            rest = new Link(last);
        } else {
            rest.append(last);
        }
    }

    @Ensures("Sealed")
    Parcel takeParcel() {
        return parcel;
    }

    @Ensures("Loaded")
    @Nullable
    Link takeRest() {
        return rest;
    }
}
