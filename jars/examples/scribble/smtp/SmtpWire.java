package smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Spells the client's messages as SMTP commands, and gives the server's replies their labels. */
final class SmtpWire implements ScribbleWire {
    private static final int LONGEST_REPLY_LINE = 512;
    private static final int CODE_LENGTH = 3;

    private final Socket socket;
    private String reply = "";

    SmtpWire(Socket socket) {
        this.socket = socket;
    }

    @Override
    public void write(String label, List<Object> payload) throws IOException {
        String text = payload.isEmpty() ? "" : payload.get(0).toString();
        // A line break in an address would smuggle in a command that the protocol never saw.
        if (!text.matches("[\\t -~]*")) {
            throw new ProtocolException("the text is not one line of ASCII");
        }
        socket.getOutputStream().write((command(label, text) + "\r\n").getBytes(ISO_8859_1));
    }

    private static String command(String label, String text) {
        switch (label) {
            case "ehlo":
                return "EHLO " + text;
            case "mail":
                return "MAIL FROM:<" + text + ">";
            case "rcpt":
                return "RCPT TO:<" + text + ">";
            case "line":
                return text.startsWith(".") ? "." + text : text;
            case "dot":
                return ".";
            default:
                return label.toUpperCase(Locale.ROOT);
        }
    }

    @Override
    public String readLabel(List<String> expected) throws IOException {
        while (true) {
            reply = readLine();
            if (!reply.matches("(?s)[2-5]\\d\\d([ -].*)?")) {
                throw new ProtocolException("the reply has no code");
            }
            String code = reply.substring(0, CODE_LENGTH);
            if (!reply.startsWith("-", CODE_LENGTH)) {
                return label(code);
            }
            // Of a reply of several lines only the last counts, unless the protocol asks for each.
            if (expected.contains("_" + code + "dash")) {
                return "_" + code + "dash";
            }
        }
    }

    private static String label(String code) {
        if (code.startsWith("4") || code.startsWith("5")) {
            return "refused";
        }
        // 251 and 252 accept a recipient too.
        return code.startsWith("25") ? "_250" : "_" + code;
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        while (line.length() < LONGEST_REPLY_LINE) {
            int next = socket.getInputStream().read();
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            if (next == '\n') {
                return line.toString().trim();
            }
            line.append((char) next);
        }
        throw new ProtocolException("a line of the reply is too long");
    }

    @Override
    public List<Object> readPayload(List<Class<?>> types) {
        return Collections.singletonList(reply);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
