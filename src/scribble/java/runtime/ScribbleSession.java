import jarstate.lib.Nullable;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Follows one role through its protocol at run time, to know which labels a peer may send and when
 * the wires are done with. States are numbered as in the role's protocol file.
 */
final class ScribbleSession {
    static final int END = -1;
    private static final int LONGEST_QUOTE = 60;

    private final String role;
    private final Map<String, ScribbleWire> wires = new HashMap<>();
    private final Map<Integer, List<Step>> steps = new HashMap<>();
    private int state;
    /** The message whose label has been read, but not yet its payload. */
    private @Nullable Step announced;

    ScribbleSession(String role) {
        this.role = role;
    }

    void addPeer(String peer, ScribbleWire wire) {
        wires.put(peer, wire);
    }

    void sends(int from, String peer, String label, int to) {
        stepsOf(from).add(new Step(true, peer, label, to));
    }

    void receives(int from, String peer, String label, int to) {
        stepsOf(from).add(new Step(false, peer, label, to));
    }

    void send(String peer, String label, Object... payload) {
        Step step = allowed(true, peer, label);
        try {
            wire(peer).write(label, Arrays.asList(payload));
        } catch (IOException cause) {
            throw failure("send " + label + " to " + peer, cause);
        }
        take(step);
    }

    List<Object> receive(String peer, String label, Class<?>... types) {
        Step step = allowed(false, peer, label);
        if (awaitLabel() != step) {
            throw outOfOrder("receive " + label + " from " + peer);
        }
        List<Object> payload;
        try {
            payload = wire(peer).readPayload(Arrays.asList(types));
        } catch (IOException cause) {
            throw failure("receive " + label + " from " + peer, cause);
        }
        take(step);
        return payload;
    }

    /** Returns the position, among the branches of this state, of the one that the peer took. */
    int awaitChoice() {
        return stepsOf(state).indexOf(awaitLabel());
    }

    private Step awaitLabel() {
        Step step = announced;
        if (step == null) {
            step = readLabel(stepsOf(state));
            announced = step;
        }
        return step;
    }

    private Step readLabel(List<Step> branches) {
        if (branches.isEmpty() || branches.get(0).sends) {
            throw outOfOrder("receive");
        }
        String peer = branches.get(0).peer;
        List<String> expected = new ArrayList<>();
        for (Step branch : branches) {
            expected.add(branch.label);
        }
        try {
            String label = wire(peer).readLabel(expected);
            if (!expected.contains(label)) {
                throw new ProtocolException("unexpected label " + quoted(label));
            }
            return branches.get(expected.indexOf(label));
        } catch (IOException cause) {
            throw failure("receive " + String.join(" or ", expected) + " from " + peer, cause);
        }
    }

    private Step allowed(boolean sends, String peer, String label) {
        for (Step step : stepsOf(state)) {
            if (step.sends == sends && step.peer.equals(peer) && step.label.equals(label)) {
                return step;
            }
        }
        throw outOfOrder(sends ? "send " + label + " to " + peer : "receive " + label + " from " + peer);
    }

    private void take(Step step) {
        announced = null;
        state = step.next;
        if (state == END) {
            closeWires();
        }
    }

    private List<Step> stepsOf(int from) {
        List<Step> known = steps.get(from);
        if (known == null) {
            known = new ArrayList<>();
            steps.put(from, known);
        }
        return known;
    }

    private ScribbleWire wire(String peer) throws IOException {
        ScribbleWire wire = wires.get(peer);
        if (wire == null) {
            throw new IOException("there is no wire to " + peer);
        }
        return wire;
    }

    private ScribbleException failure(String action, IOException cause) {
        announced = null;
        state = END;
        closeWires();
        return new ScribbleException(role + " could not " + action + ": " + cause.getMessage(), cause);
    }

    /** Only code that jarstate has not checked can cause this. */
    private IllegalStateException outOfOrder(String action) {
        String when = state == END ? "once its session is over" : "in State" + state;
        return new IllegalStateException(role + " may not " + action + " " + when);
    }

    private void closeWires() {
        for (ScribbleWire wire : wires.values()) {
            try {
                wire.close();
            } catch (IOException ignored) {
                // Every message has been flushed, or a failure is already on its way to the caller.
            }
        }
    }

    /** A peer's text, made safe for a log. */
    private static String quoted(String text) {
        String start = text.substring(0, Math.min(text.length(), LONGEST_QUOTE));
        return "'" + start.replaceAll("[^ -~]", "?") + "'";
    }

    private static final class Step {
        final boolean sends;
        final String peer;
        final String label;
        final int next;

        Step(boolean sends, String peer, String label, int next) {
            this.sends = sends;
            this.peer = peer;
            this.label = label;
            this.next = next;
        }
    }
}
