package examples.casts;

import jarstate.lib.Requires;

/** The downcast remembers what happened to the kettle as a plain Kettle: it was emptied. */
public final class Faulty {
    public static void main(String[] args) {
        KeepWarmKettle kettle = new KeepWarmKettle();
        kettle.fill();
        serve(kettle);
    }

    static void serve(@Requires("Cold") Kettle kettle) {
        kettle.boil();
        kettle.pour();
        if (kettle instanceof KeepWarmKettle) {
            ((KeepWarmKettle) kettle).keepWarm(); // expect: illegal-call
        }
    }
}
