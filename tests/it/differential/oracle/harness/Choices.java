package harness;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The tree of a program's choices. A run follows a prefix that no run has taken, and goes on at
 * random. Short prefixes come first, so the tree is covered level by level, with samples below.
 */
final class Choices {
  static final int MAX_LENGTH = 120;

  /** The first {@code length - 1} choices of an earlier run, and then another. */
  private record Prefix(byte[] earlier, int length, int last) {}

  private final List<ArrayDeque<Prefix>> pending = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private Prefix prefix;
  private byte[] taken;
  private int length;

  Choices() {
    for (int level = 0; level <= MAX_LENGTH; level++) {
      pending.add(new ArrayDeque<>());
    }
    pending.get(0).add(new Prefix(new byte[0], 0, 0));
  }

  /** False when every path has been taken. */
  boolean startRun() {
    for (int level = prefix == null ? 0 : prefix.length; level <= MAX_LENGTH; level++) {
      if (!pending.get(level).isEmpty()) {
        prefix = pending.get(level).remove();
        taken = new byte[MAX_LENGTH];
        length = 0;
        return true;
      }
    }
    return false;
  }

  boolean isAtLimit() {
    return length == MAX_LENGTH;
  }

  /** With {@code prefersZero}, the samples seldom choose anything else. */
  int next(int count, boolean prefersZero) {
    int choice;
    if (length < prefix.length) {
      choice = length == prefix.length - 1 ? prefix.last : prefix.earlier[length];
    } else {
      choice = prefersZero && random.nextInt(4) > 0 ? 0 : random.nextInt(count);
      for (int other = 0; other < count; other++) {
        if (other != choice) {
          pending.get(length + 1).add(new Prefix(taken, length + 1, other));
        }
      }
    }
    taken[length++] = (byte) choice;
    return choice;
  }

  @Override
  public String toString() {
    StringBuilder digits = new StringBuilder();
    for (int index = 0; index < length; index++) {
      digits.append(taken[index]);
    }
    return digits.toString();
  }
}
