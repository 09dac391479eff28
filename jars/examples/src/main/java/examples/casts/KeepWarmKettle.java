package examples.casts;

import jarstate.lib.Typestate;

@Typestate("KeepWarmKettle")
public final class KeepWarmKettle extends Kettle {
    public void keepWarm() {
        heat("keeping warm");
    }
}
