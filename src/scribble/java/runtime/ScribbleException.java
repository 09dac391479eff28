/** A session cannot go on: a peer was lost, or it sent what the protocol does not allow. */
public final class ScribbleException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    ScribbleException(String message, Throwable cause) {
        super(message, cause);
    }
}
