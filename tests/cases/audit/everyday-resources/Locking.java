import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.*;

public class Locking {
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition filled = lock.newCondition();
  private final ReadWriteLock table = new ReentrantReadWriteLock();
  private int size;

  public void waits() throws InterruptedException {
    final ReentrantLock lock = this.lock;
    lock.lockInterruptibly();
    try {
      while (size == 0) {
        filled.await();
      }
    } finally {
      lock.unlock();
    }
  }

  public void triesWithAFlag() throws InterruptedException {
    boolean held = false;
    try {
      held = lock.tryLock(1, TimeUnit.SECONDS);
      size++;
    } finally {
      if (held) {
        lock.unlock();
      }
    }
  }

  public void ignoresTheAnswer() {
    lock.tryLock();
    try {
      size++;
    } finally {
      lock.unlock(); // expect: illegal-call
    }
  }

  public void asksWhetherItHolds() {
    try {
      if (lock.tryLock()) {
        size++;
      }
    } finally {
      if (lock.isHeldByCurrentThread()) {
        lock.unlock();
      }
    }
  }

  public void downgrades() {
    table.writeLock().lock();
    try {
      size++;
      table.readLock().lock();
    } finally {
      table.writeLock().unlock();
    }
    table.readLock().unlock();
  }

  public void releasesInTheMiddle(Runnable task) {
    lock.lock();
    try {
      lock.unlock();
      try {
        task.run();
      } finally {
        lock.lock();
      }
    } finally {
      lock.unlock();
    }
  }

  public int returnsEarly() {
    table.readLock().lock(); // expect: incomplete-protocol
    if (size == 0) {
      return 0;
    }
    int seen = size;
    table.readLock().unlock();
    return seen;
  }

  private final java.util.concurrent.locks.ReadWriteLock mixed =
      new java.util.concurrent.locks.ReentrantReadWriteLock();

  public int releasesTheOtherHalf() {
    mixed.readLock().lock(); // expect: incomplete-protocol
    try {
      return size;
    } finally {
      mixed.writeLock().unlock();
    }
  }

  private void stepsDown() {
    table.readLock().lock();
    try {
      size++;
    } finally {
      table.writeLock().unlock();
    }
  }

  public void writesThenReads() {
    table.writeLock().lock();
    stepsDown();
    table.readLock().unlock();
  }

  public void locksIfAsked(boolean shared) {
    if (shared) {
      lock.lock();
    }
    try {
      size++;
    } finally {
      if (shared) {
        lock.unlock();
      }
    }
  }
}
