import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.StringReader;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

import com.google.common.base.Stopwatch;
import org.apache.commons.compress.archivers.ar.ArArchiveEntry;
import org.apache.commons.compress.archivers.ar.ArArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.io.LineIterator;
import org.apache.commons.io.channels.ByteArraySeekableByteChannel;
import org.apache.commons.io.input.NullInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.commons.lang3.time.StopWatch;

/**
 * Runs every sequence of up to four calls on an object, and prints where its protocol is wrong.
 *
 * <p>The argument is a class's simple name. The file of that name has the initial state in its first
 * line, then a line "state|call|label|next state" for each branch. A sequence ends at the first call
 * that is forbidden or throws.
 */
public final class Sequences {
    private static final int LENGTH = 4;
    private static final Map<String, Callable<Object>> SUBJECTS = Map.of(
            "Stopwatch", Stopwatch::createUnstarted,
            "StopWatch", StopWatch::new,
            "TarArchiveOutputStream", () -> new TarArchiveOutputStream(new ByteArrayOutputStream()),
            "ArArchiveOutputStream", () -> new ArArchiveOutputStream(new ByteArrayOutputStream()),
            "LineIterator", () -> new LineIterator(new StringReader("one\ntwo")),
            "ByteArraySeekableByteChannel", ByteArraySeekableByteChannel::new,
            "ReaderInputStream", () -> ReaderInputStream.builder().setCharSequence("text").get(),
            "NullInputStream", () -> new NullInputStream(100));

    private final Callable<Object> subject;
    private final File emptyFile;
    private final List<Method> methods = new ArrayList<>();
    private final Map<Method, String> calls = new HashMap<>();
    private final Set<String> named = new HashSet<>();
    private final Map<List<String>, Map<String, String>> branches = new HashMap<>();
    private final Set<String> misfits = new TreeSet<>();
    private int allowed;
    private int forbidden;

    private Sequences(String name, List<String> table) throws Exception {
        subject = SUBJECTS.get(name);
        emptyFile = Files.write(Path.of(name + ".empty"), new byte[0]).toFile();
        for (String line : table) {
            String[] cells = line.split("\\|");
            named.add(cells[1]);
            branches.computeIfAbsent(List.of(cells[0], cells[1]), key -> new HashMap<>()).put(cells[2], cells[3]);
        }
        for (Method method : subject.call().getClass().getMethods()) {
            String call = Arrays.stream(method.getParameterTypes()).map(Class::getSimpleName)
                    .collect(Collectors.joining(", ", method.getName() + "(", ")"));
            boolean isLibrarys = !method.getDeclaringClass().getName().startsWith("java.");
            if (!method.isBridge() && !Modifier.isStatic(method.getModifiers()) && (isLibrarys || named.contains(call))) {
                methods.add(method);
                calls.put(method, call);
            }
        }
    }

    public static void main(String[] arguments) throws Exception {
        List<String> table = Files.readAllLines(Path.of(arguments[0]));
        Sequences sequences = new Sequences(arguments[0], table.subList(1, table.size()));
        sequences.extend(new ArrayList<>(), table.get(0));
        System.out.println(sequences.allowed + " allowed, " + sequences.forbidden + " forbidden");
        sequences.misfits.forEach(System.out::println);
    }

    private void extend(List<Method> prefix, String state) throws Exception {
        for (Method method : methods) {
            Object object = subject.call();
            for (Method earlier : prefix) {
                invoke(object, earlier);
            }
            String next = judge(object, method, state);
            if (next != null && prefix.size() + 1 < LENGTH) {
                prefix.add(method);
                extend(prefix, next);
                prefix.remove(prefix.size() - 1);
            }
        }
    }

    /** Returns the next state, or null if the sequence ends here. */
    private String judge(Object object, Method method, String state) throws Exception {
        String call = calls.get(method);
        Map<String, String> targets = named.contains(call) ? branches.get(List.of(state, call)) : Map.of("", state);
        allowed += targets == null ? 0 : 1;
        forbidden += targets == null ? 1 : 0;
        Object result;
        try {
            result = invoke(object, method);
        } catch (InvocationTargetException thrown) {
            if (targets != null) {
                String message = String.valueOf(thrown.getCause().getMessage());
                misfits.add(call + " is allowed, and throws: " + message.replaceAll("\\d+", "N"));
            }
            return null;
        }
        if (targets == null) {
            misfits.add(call + " is forbidden in " + state + ", and returns");
            return null;
        }
        for (String label : List.of(String.valueOf(result), result == null ? "null" : "nonnull", "")) {
            if (targets.containsKey(label)) {
                return targets.get(label);
            }
        }
        misfits.add(call + " returns " + result + " in " + state);
        return null;
    }

    private Object invoke(Object object, Method method) throws ReflectiveOperationException {
        return method.invoke(object, Arrays.stream(method.getParameterTypes()).map(this::sample).toArray());
    }

    /** Entries are empty, and so is what is written to them. */
    private Object sample(Class<?> type) {
        if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        } else if (type.isPrimitive()) {
            return Array.get(Array.newInstance(type, 1), 0);
        }
        return switch (type.getSimpleName()) {
            case "String", "Object" -> "";
            case "File" -> emptyFile;
            case "Path" -> emptyFile.toPath();
            case "TimeUnit" -> TimeUnit.SECONDS;
            case "TarArchiveEntry", "ArchiveEntry" -> new TarArchiveEntry("entry");
            case "ArArchiveEntry" -> new ArArchiveEntry("entry", 0);
            case "ByteBuffer" -> ByteBuffer.allocate(1);
            default -> Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {type}, (p, m, a) -> null);
        };
    }
}
