// Correct code that relies on what happens elsewhere: in an initialiser, a hook or the type system.
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

public class Indirect implements Cloneable {
  private static Runnable accessor;
  private static Runnable neverSet;
  private final ReadWriteLock pair = new ReentrantReadWriteLock();
  private int size;

  static void register(Runnable given) {
    accessor = given;
  }

  static class Registering {
    static {
      register(() -> {});
    }
  }

  public static void loadsTheClassThatRegisters() throws ClassNotFoundException {
    if (accessor == null) {
      Class.forName(Registering.class.getName());
    }
    accessor.run();
  }

  public static void loadsInVain() throws ClassNotFoundException {
    if (neverSet == null) {
      Class.forName(Registering.class.getName());
    }
    neverSet.run(); // expect: null-dereference
  }

  public Indirect copy() {
    Indirect copy = null;
    try {
      copy = (Indirect) clone();
    } catch (CloneNotSupportedException e) {
      System.err.println(e);
    }
    copy.size = 0;
    return copy;
  }

  public static void closesAtShutdown(File file) throws IOException {
    FileOutputStream out = new FileOutputStream(file);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread() {
              @Override
              public void run() {
                try {
                  out.close();
                } catch (IOException e) {
                  System.err.println(e);
                }
              }
            });
  }

  static class Cached extends StringReader {
    Cached() {
      super("");
    }
  }

  private static int firstOf(Reader reader) throws IOException {
    if (reader instanceof Cached) {
      return reader.read();
    }
    try (Reader own = reader) {
      return own.read();
    }
  }

  public static int isNeverCached(Path path) throws IOException {
    return firstOf(Files.newBufferedReader(path));
  }

  Lock readLock() {
    return pair.readLock();
  }

  private static void end(boolean isDone) throws IOException {
    if (!isDone) {
      throw new IOException("interrupted");
    }
  }

  public int unlocksWithinAnotherFinally(String text) throws IOException {
    boolean isDone = false;
    synchronized (this) {
      try {
        readLock().lock();
        try {
          size = Integer.parseInt(text);
          isDone = true;
        } finally {
          readLock().unlock();
        }
      } finally {
        end(isDone);
      }
    }
    return size;
  }

  public void unlocksWithinACatch() {
    try {
      readLock().lock();
      try {
        size++;
      } finally {
        readLock().unlock();
      }
    } catch (RuntimeException e) {
      System.err.println(e);
    }
  }

  public void unlocksOnlyOnSuccess(String text) {
    try {
      readLock().lock(); // expect: incomplete-protocol
      size = Integer.parseInt(text);
      readLock().unlock();
    } catch (RuntimeException e) {
      System.err.println(e);
    }
  }

  // Scala compiles a trait's lazy value so, and caches it in each class that has the trait.
  interface Guarded {
    default Lock guard() {
      return new ReentrantLock();
    }

    default void runGuarded(Runnable body) {
      try {
        guard().lock();
        body.run();
      } finally {
        guard().unlock();
      }
    }
  }

  public static void locksInsideItsTry(Runnable body) {
    Lock own = new ReentrantLock();
    try {
      own.lock();
      body.run();
    } finally {
      own.unlock();
    }
  }

  public static String testsTheLoopVariableSecond(Class<?> type) {
    Class<?> above = type;
    boolean isFound = false;
    while (!isFound && above != null) {
      isFound = above.isEnum();
      above = above.getSuperclass();
    }
    return type.getName();
  }

  // Guava marks with @CheckForNull all that may ever be null, and its classes with this.
  @interface ElementTypesAreNonnullByDefault {}

  @interface CheckForNull {}

  @ElementTypesAreNonnullByDefault
  interface Mild {
    interface Entry {
      @CheckForNull
      String value();
    }
  }

  interface Firm {
    @CheckForNull
    String value();
  }

  public static int trustsAMildMark(Mild.Entry entry) {
    return entry.value().length();
  }

  public static int trustsAFirmMark(Firm entry) {
    return entry.value().length(); // expect: null-dereference
  }

  public void unlocksTooLate(boolean isDone) throws IOException {
    readLock().lock(); // expect: incomplete-on-exception
    try {
      size++;
    } finally {
      end(isDone);
      readLock().unlock();
    }
  }
}
