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
        if (kettle instanceof KeepWarmKettle) {
            KeepWarmKettle better = (KeepWarmKettle) kettle;
            better.boil();
            better.keepWarm();
        } else {
            kettle.boil();
        }
        return kettle;
    }
}
