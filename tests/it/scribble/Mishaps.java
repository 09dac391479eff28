package mishaps;

import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Plays a peer that misbehaves, and prints what the generated role makes of it. */
public final class Mishaps {
    private static final int LIMIT = 64;

    private interface Peer {
        void write(DataOutputStream out) throws IOException;
    }

    public static void main(String[] args) throws IOException {
        run(out -> message(out, "count", "7"), CRole::receive_countIntFromS);
        run(out -> {}, CRole::receive_countIntFromS);
        run(out -> message(out, "other\n"), CRole::receive_countIntFromS);
        run(out -> out.writeInt(-1), CRole::receive_countIntFromS);
        run(out -> message(out, "count"), CRole::receive_countIntFromS);
        run(out -> message(out, "count", "seven"), CRole::receive_countIntFromS);
        run(out -> message(out, "count", "7", "8"), CRole::receive_countIntFromS);
        run(out -> message(out, "count", "7"), role -> {
            role.receive_countIntFromS();
            return role.receive_countIntFromS();
        });
    }

    private static void run(Peer peer, java.util.function.ToIntFunction<CRole> client) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (ServerSocket listener = new ServerSocket(0, 1, loopback);
                Socket near = new Socket(loopback, listener.getLocalPort());
                Socket far = listener.accept()) {
            peer.write(new DataOutputStream(far.getOutputStream()));
            far.shutdownOutput();
            try {
                System.out.print(client.applyAsInt(new CRole(new ScribbleBinaryWire(near, LIMIT))));
            } catch (ScribbleException | IllegalStateException failure) {
                System.out.print(failure.getMessage());
            }
            System.out.println(near.isClosed() ? "" : " (left open)");
        }
    }

    private static void message(DataOutputStream out, String... fields) throws IOException {
        out.writeInt(String.join("", fields).length() + Integer.BYTES * fields.length);
        for (String field : fields) {
            out.writeInt(field.length());
            out.writeBytes(field);
        }
    }
}
