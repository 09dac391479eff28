import java.io.IOException;
import java.util.List;

/**
 * The connection to one peer, with its encoding. Implement it to speak an existing text protocol,
 * and pass it to a role's constructor. Labels are spelt as in the Scribble file.
 */
public interface ScribbleWire {
    /** Sends one message at once. */
    void write(String label, List<Object> payload) throws IOException;

    /**
     * Waits for the next message and returns its label. The session fails unless that is one of
     * {@code expected}, which an encoding may use to classify what it read.
     */
    String readLabel(List<String> expected) throws IOException;

    /** Returns the values of the message whose label was just read, one of each type. */
    List<Object> readPayload(List<Class<?>> types) throws IOException;

    /** Releases the connection. */
    void close() throws IOException;
}
