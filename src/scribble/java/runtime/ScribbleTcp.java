import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;

/**
 * Brings two roles together over TCP, in whichever order they are started.
 *
 * <p>The role whose name sorts first connects, and the other listens. For roles C and S, the system
 * property {@code scribble.C.S} gives the address as {@code HOST:PORT}. Without it they meet on
 * loopback, on a port that follows from their names. {@code scribble.timeout} is how many
 * milliseconds each waits for the other.
 */
public final class ScribbleTcp {
    private static final int DEFAULT_TIMEOUT = 30_000;
    private static final int RETRY_PAUSE = 50;
    private static final int FIRST_DEFAULT_PORT = 20_000;
    private static final int DEFAULT_PORTS = 10_000;

    private ScribbleTcp() {}

    /** Returns a wire from {@code role} to {@code peer}, in the default encoding. */
    public static ScribbleWire open(String role, String peer) {
        boolean connects = role.compareTo(peer) < 0;
        InetSocketAddress address = address("scribble." + (connects ? role + "." + peer : peer + "." + role));
        int timeout = Integer.parseInt(System.getProperty("scribble.timeout", "" + DEFAULT_TIMEOUT));
        try {
            return new ScribbleBinaryWire(connects ? connect(address, timeout) : accept(address, timeout));
        } catch (IOException cause) {
            throw new ScribbleException(
                    role + " could not meet " + peer + " at " + address + ": " + cause.getMessage(), cause);
        }
    }

    private static InetSocketAddress address(String property) {
        String value = System.getProperty(property);
        if (value == null) {
            int port = FIRST_DEFAULT_PORT + Math.floorMod(property.hashCode(), DEFAULT_PORTS);
            return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        }
        int colon = value.lastIndexOf(':');
        try {
            return new InetSocketAddress(value.substring(0, colon), Integer.parseInt(value.substring(colon + 1)));
        } catch (IndexOutOfBoundsException | IllegalArgumentException cause) {
            throw new ScribbleException(property + " must be HOST:PORT, not " + value, cause);
        }
    }

    private static Socket accept(InetSocketAddress address, int timeout) throws IOException {
        ServerSocket listener = new ServerSocket();
        try {
            listener.setSoTimeout(timeout);
            listener.bind(address);
            return listener.accept();
        } finally {
            stopListening(listener);
        }
    }

    private static void stopListening(ServerSocket listener) {
        try {
            listener.close();
        } catch (IOException ignored) {
            // Passing this on would lose the connection that was accepted.
        }
    }

    private static Socket connect(InetSocketAddress address, int timeout) throws IOException {
        for (int waited = 0; ; waited += RETRY_PAUSE) {
            Socket socket = new Socket();
            try {
                socket.connect(address, timeout);
                return socket;
            } catch (IOException cause) {
                socket.close();
                if (!(cause instanceof ConnectException) || waited >= timeout) {
                    throw cause;
                }
            }
            pause();
        }
    }

    private static void pause() throws IOException {
        try {
            Thread.sleep(RETRY_PAUSE);
        } catch (InterruptedException cause) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", cause);
        }
    }
}
