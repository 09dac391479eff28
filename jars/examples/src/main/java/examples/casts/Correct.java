package examples.casts;

import jarstate.lib.Ensures;
import jarstate.lib.Requires;

/** A kettle is cast up at a contract and down again, both in the middle of its protocol. */
public final class Correct {
    public static void main(String[] args) {
        KeepWarmKettle kettle = new KeepWarmKettle();
        kettle.fill();
        prepare(kettle).pour();
    }

    static @Ensures("Hot") Kettle prepare(@Requires("Cold") Kettle kettle) {
        kettle.boil();
        if (kettle instanceof KeepWarmKettle) {
            ((KeepWarmKettle) kettle).keepWarm();
        }
        return kettle;
    }
}
