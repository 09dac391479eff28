// A close that guards itself against a second call still closes on the first.
import java.io.*;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.*;

public class ClosedOnce {
  static class Guarded extends FilterInputStream {
    private final AtomicBoolean closed = new AtomicBoolean();

    Guarded(File file) throws IOException {
      super(new FileInputStream(file));
    }

    @Override
    public void close() throws IOException {
      if (closed.compareAndSet(false, true)) {
        super.close();
      }
    }
  }

  public static int closesTheWrapper(File file) throws IOException {
    try (InputStream in = new Guarded(file)) {
      return in.read();
    }
  }

  public static int forgetsTheWrapper(File file) throws IOException {
    return new Guarded(file).read(); // expect: incomplete-protocol
  }

  private final Lock lock = new ReentrantLock();
  private int size;

  class Permit implements Closeable {
    private final AtomicBoolean closed = new AtomicBoolean();

    Permit() {
      lock.lock();
    }

    @Override
    public void close() {
      if (closed.compareAndSet(false, true)) {
        lock.unlock();
      }
    }
  }

  private final Lock other = new ReentrantLock();
  private Closeable releaser;

  public Closeable locksUntilClosed() {
    other.lock();
    return releaser;
  }

  public void worksUnderAPermit() {
    try (Permit permit = new Permit()) {
      size++;
    }
  }
}
