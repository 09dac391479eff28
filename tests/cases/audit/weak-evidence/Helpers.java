// Helpers that decide for themselves whether to release, and those that merely forget to.
import java.io.*;
import java.sql.*;
import java.util.*;
import java.util.concurrent.locks.*;

class Helpers {
  static boolean isCaching;

  static void release(InputStream in) throws IOException {
    if (!isCaching) {
      in.close();
    }
  }

  static void leavesItToTheCache(File file) throws IOException {
    release(new FileInputStream(file));
  }

  static void readsAndMayClose(InputStream in) {
    try {
      in.read();
      in.close();
    } catch (IOException e) {
      System.err.println(e);
    }
  }

  static void losesItOnAnError(File file) throws IOException {
    readsAndMayClose(new FileInputStream(file)); // expect: incomplete-protocol
  }

  final List<InputStream> pool = new ArrayList<>();
  boolean isFull;

  void offer(InputStream in) {
    if (!isFull) {
      pool.add(in);
    }
  }

  void fillsThePool(File file) throws IOException {
    offer(new FileInputStream(file));
  }

  InputStream current;

  void choose(int slot, InputStream in) {
    switch (slot) {
      case 1:
        current = in;
        break;
      default:
        break;
    }
  }

  void leavesItWithItsHolder(File file, int slot) throws IOException {
    choose(slot, new FileInputStream(file));
  }

  static class Printer implements Closeable {
    final OutputStream out;

    Printer(File file) throws IOException {
      out = new FileOutputStream(file);
    }

    public void close() throws IOException {
      if (out != System.out) {
        out.close();
      }
    }
  }

  static class Once implements Closeable {
    final java.util.concurrent.atomic.AtomicBoolean isClosed =
        new java.util.concurrent.atomic.AtomicBoolean();
    final RandomAccessFile data;

    Once(File file) throws IOException {
      data = new RandomAccessFile(file, "r");
    }

    public void close() throws IOException {
      if (isClosed.compareAndSet(false, true)) {
        data.close();
      }
    }
  }

  static class Listener {
    InputStream in;

    static void prepare(InputStream in, Runnable hook) throws IOException {
      in.available();
      hook.run();
    }

    Runnable reset() {
      return () -> in = null;
    }

    void start(File file, Runnable hook) throws IOException {
      in = new FileInputStream(file);
      prepare(in, hook);
    }
  }

  static class Copy extends AbstractMap<String, String> implements Cloneable {
    int size;

    public native Set<Map.Entry<String, String>> entrySet();

    public Object clone() {
      Copy copy = null;
      try {
        copy = (Copy) super.clone();
      } catch (CloneNotSupportedException e) {
        System.err.println(e);
      }
      copy.size = 0;
      return copy;
    }
  }

  static void closesUnlessClosed(String url) throws SQLException {
    Connection connection = DriverManager.getConnection(url);
    try {
      if (!connection.isClosed()) {
        connection.close();
      }
    } catch (SQLException e) {
      System.err.println(e);
    }
  }

  final ReentrantLock lock = new ReentrantLock();
  Object data;
  boolean isDestroyed;
  int count;

  Object lockData() {
    lock.lock();
    if (isDestroyed) {
      lock.unlock();
      return null;
    }
    return data;
  }

  void unlockIfHeld() {
    if (lock.isHeldByCurrentThread()) {
      lock.unlock();
    }
  }

  void usesBothHelpers() {
    if (lockData() == null) {
      return;
    }
    try {
      count++;
    } finally {
      unlockIfHeld();
    }
  }

  void returnsEarly() {
    if (lockData() == null) { // expect: incomplete-protocol
      return;
    }
    if (count > 9) {
      return;
    }
    lock.unlock();
  }

  static void lockBoth(Lock one, Lock two) {
    while (true) {
      one.lock();
      if (two.tryLock()) {
        return;
      }
      one.unlock();
      two.lock();
      if (one.tryLock()) {
        return;
      }
      two.unlock();
    }
  }

  final ReadWriteLock shared = new ReentrantReadWriteLock();

  void endWriting() {
    shared.writeLock().unlock();
  }

  void beginWriting() {
    shared.writeLock().lock();
    count++;
  }

  int keepsTheOtherHalf() {
    shared.readLock().lock(); // expect: incomplete-protocol
    return count;
  }

  static class Lenient implements Iterable<String> {
    class Cursor implements Iterator<String> {
      public native boolean hasNext();

      public native String next();

      public void remove() {}
    }

    public Cursor iterator() {
      return new Cursor();
    }
  }

  static void removesTwice(Lenient items) {
    Iterator<String> cursor = items.iterator();
    cursor.next();
    cursor.remove();
    cursor.remove();
  }
}
