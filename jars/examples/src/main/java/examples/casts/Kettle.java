package examples.casts;

import jarstate.lib.Typestate;

@Typestate("Kettle")
public class Kettle {
    private boolean full;

    public void fill() {
        full = true;
    }

    public void boil() {
        heat("boiling");
    }

    public void pour() {
        full = false;
        System.out.println("pouring");
    }

    final void heat(String how) {
        if (!full) {
            throw new IllegalStateException("heating an empty kettle");
        }
        System.out.println(how);
    }
}
