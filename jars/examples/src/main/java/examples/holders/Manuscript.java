package examples.holders;

import jarstate.lib.Typestate;

@Typestate("Manuscript")
public final class Manuscript {
    private final StringBuilder text = new StringBuilder();
    private boolean approved;

    public void write(String sentence) {
        if (approved) {
            throw new IllegalStateException("changing an approved manuscript");
        }
        text.append(sentence);
    }

    public void approve() {
        approved = true;
    }

    public void print() {
        System.out.println(text);
    }
}
