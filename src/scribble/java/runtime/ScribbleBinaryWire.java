import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The default encoding. A message is its length and then its fields: the label, and each value. A
 * field is its length and then its bytes. Lengths are 32-bit and big-endian.
 *
 * <p>A {@code byte[]} travels as it is, and any other value as UTF-8 text: see {@link #parse}. Types
 * come from the protocol alone, so a peer cannot name a class.
 */
public final class ScribbleBinaryWire implements ScribbleWire {
    /** The size in bytes of the largest message, unless the constructor is given another. */
    public static final int DEFAULT_LIMIT = 1 << 20;

    private static final List<String> FACTORIES = Arrays.asList("valueOf", "fromString", "parse");

    private final Socket socket;
    private final int limit;
    private ByteBuffer unread = ByteBuffer.allocate(0);

    /** Takes over a connected socket. */
    public ScribbleBinaryWire(Socket socket) {
        this(socket, DEFAULT_LIMIT);
    }

    /** Takes over a connected socket, and refuses messages of more than {@code limit} bytes. */
    public ScribbleBinaryWire(Socket socket, int limit) {
        this.socket = socket;
        this.limit = limit;
    }

    @Override
    public void write(String label, List<Object> payload) throws IOException {
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        writeField(fields, label.getBytes(UTF_8));
        for (Object value : payload) {
            writeField(fields, encode(value));
        }
        ByteBuffer message = ByteBuffer.allocate(Integer.BYTES + withinLimit(fields.size()));
        message.putInt(fields.size()).put(fields.toByteArray());
        // Messages are small and often follow each other; none should wait for an acknowledgement.
        socket.setTcpNoDelay(true);
        socket.getOutputStream().write(message.array());
    }

    @Override
    public String readLabel(List<String> expected) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        try {
            byte[] fields = new byte[withinLimit(in.readInt())];
            in.readFully(fields);
            unread = ByteBuffer.wrap(fields);
        } catch (EOFException cause) {
            throw new IOException("the peer closed the connection", cause);
        }
        return new String(readField(), UTF_8);
    }

    @Override
    public List<Object> readPayload(List<Class<?>> types) throws IOException {
        List<Object> payload = new ArrayList<>();
        for (Class<?> type : types) {
            byte[] field = readField();
            try {
                payload.add(type == byte[].class ? field : parse(type, new String(field, UTF_8)));
            } catch (IllegalArgumentException cause) {
                throw new IOException(cause.getMessage(), cause);
            }
        }
        if (unread.hasRemaining()) {
            throw new ProtocolException("the message has too many values");
        }
        return payload;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    /**
     * Undoes {@code toString}, or an enum's {@code name}. The type needs a public static {@code
     * valueOf}, {@code fromString} or {@code parse} that takes the text, or else such a constructor.
     */
    public static <T> T parse(Class<T> type, String text) {
        if (type == Character.class && text.length() == 1) {
            return type.cast(text.charAt(0));
        }
        try {
            for (Method method : type.getMethods()) {
                if (isFactory(method, type)) {
                    return type.cast(method.invoke(null, text));
                }
            }
            return type.getConstructor(String.class).newInstance(text);
        } catch (ReflectiveOperationException cause) {
            throw new IllegalArgumentException("cannot make a " + type.getName() + " from its text", cause);
        }
    }

    private static boolean isFactory(Method method, Class<?> type) {
        return FACTORIES.contains(method.getName())
                && Modifier.isStatic(method.getModifiers())
                && type.isAssignableFrom(method.getReturnType())
                && method.getParameterCount() == 1
                && method.getParameterTypes()[0].isAssignableFrom(String.class);
    }

    private static byte[] encode(Object value) {
        if (value instanceof byte[]) {
            return (byte[]) value;
        }
        return (value instanceof Enum<?> ? ((Enum<?>) value).name() : value.toString()).getBytes(UTF_8);
    }

    private static void writeField(ByteArrayOutputStream fields, byte[] field) throws IOException {
        new DataOutputStream(fields).writeInt(field.length);
        fields.write(field);
    }

    private byte[] readField() throws ProtocolException {
        int length = unread.remaining() < Integer.BYTES ? -1 : unread.getInt();
        if (length < 0 || length > unread.remaining()) {
            throw new ProtocolException("the message is cut short");
        }
        byte[] field = new byte[length];
        unread.get(field);
        return field;
    }

    private int withinLimit(int size) throws ProtocolException {
        if (size < 0 || size > limit) {
            throw new ProtocolException(
                    "a message of " + Integer.toUnsignedString(size) + " bytes is over the limit of " + limit);
        }
        return size;
    }
}
