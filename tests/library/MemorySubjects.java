import static java.util.Map.entry;

import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;
import java.util.regex.Pattern;
import java.util.stream.*;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/** Iterators, streams, threads and whatever else needs nothing outside the JVM. */
final class MemorySubjects {
  private MemorySubjects() {}

  static Map<String, List<Subject>> all() {
    return Map.ofEntries(
        entry("Iterator", iterators()),
        entry("ListIterator", listIterators()),
        entry(
            "Enumeration",
            each(() -> new Vector<>().elements(), () -> new Hashtable<>(Map.of(1, 2)).keys())),
        entry(
            "StringTokenizer",
            each(() -> new StringTokenizer(""), () -> new StringTokenizer("a"))),
        entry("Optional", each(Optional::empty, () -> Optional.of(1))),
        entry("OptionalInt", each(OptionalInt::empty, () -> OptionalInt.of(1))),
        entry("OptionalLong", each(OptionalLong::empty, () -> OptionalLong.of(1))),
        entry("OptionalDouble", each(OptionalDouble::empty, () -> OptionalDouble.of(1))),
        entry("Matcher", each(() -> matcher("x"), () -> matcher("y"))),
        entry("Scanner", each(() -> new Scanner("1 2\n"))),
        entry("Formatter", each(Formatter::new)),
        entry("BaseStream", each(Stream::empty)),
        entry("Stream", each(Stream::empty)),
        entry("IntStream", each(IntStream::empty)),
        entry("LongStream", each(LongStream::empty)),
        entry("DoubleStream", each(DoubleStream::empty)),
        entry("Inflater", each(Inflater::new)),
        entry("Deflater", each(Deflater::new)),
        entry("Lock", each(ReentrantLock::new, () -> new ReentrantReadWriteLock().readLock())),
        entry("Thread", each(() -> new Thread(MemorySubjects::waitForEver))),
        entry(
            "Timer",
            List.of(Subject.of("daemon", () -> new Timer(true)).with(TimerTask.class, Idle::new))),
        entry("ExecutorService", each(() -> Executors.newFixedThreadPool(1), ForkJoinPool::new)),
        entry("ScheduledExecutorService", each(() -> Executors.newScheduledThreadPool(1))));
  }

  private static List<Subject> each(Callable<?>... factories) {
    return IntStream.range(0, factories.length)
        .mapToObj(index -> Subject.of("subject " + (index + 1), factories[index]))
        .toList();
  }

  private static List<Subject> iterators() {
    return each(
        () -> new ArrayList<>().iterator(),
        () -> new ArrayList<>(List.of(1)).iterator(),
        () -> new HashSet<>(List.of(1)).iterator(),
        () -> new TreeSet<>(List.of(1, 2)).iterator(),
        () -> new ArrayDeque<>(List.of(1)).iterator(),
        () -> new ConcurrentLinkedQueue<>(List.of(1)).iterator());
  }

  private static List<Subject> listIterators() {
    return each(
        () -> new ArrayList<>().listIterator(),
        () -> new ArrayList<>(List.of(1)).listIterator(),
        () -> new LinkedList<>(List.of(1, 2)).listIterator(1),
        () -> new Vector<>(List.of(1)).listIterator(1));
  }

  private static Object matcher(String text) {
    return Pattern.compile("(?<x>x)").matcher(text);
  }

  private static void waitForEver() {
    while (true) {
      LockSupport.park();
    }
  }

  private static final class Idle extends TimerTask {
    @Override
    public void run() {}
  }
}
