// A method that only takes a lock is no helper if nothing releases the lock for it.
import java.util.concurrent.locks.*;

class NeverReleased {
  private final Lock lock = new ReentrantLock();
  private final ReadWriteLock table = new ReentrantReadWriteLock();
  private long size;

  public long onlyReads() {
    lock.lock(); // expect: incomplete-protocol
    return size;
  }

  public void onlyWrites() {
    table.writeLock().lock(); // expect: incomplete-protocol
    size = 0;
  }

  public void balanced() {
    table.writeLock().lock();
    try {
      size++;
    } finally {
      table.writeLock().unlock();
    }
  }
}
