// A stack, a tree and a generic slot, all of objects that must be finished.
import jarstate.lib.Ensures;
import jarstate.lib.Nullable;
import jarstate.lib.Requires;
import jarstate.lib.Typestate;

@Typestate("Job")
class Job {
  void start() {}

  void cancel() {}

  void await() {}
}

@Typestate("Cell")
class Cell {
  private final Job job;
  private final @Nullable Cell below;

  Cell(@Requires("Queued") Job job, @Requires("Full") @Nullable Cell below) {
    this.job = job;
    this.below = below;
  }

  @Ensures("Queued")
  Job job() {
    return job;
  }

  @Ensures("Full")
  @Nullable
  Cell below() {
    return below;
  }
}

@Typestate("Pile")
class Pile {
  private @Nullable Cell top;

  void push(@Requires("Queued") Job job) {
    top = new Cell(job, top);
  }

  boolean isEmpty() {
    return top == null;
  }

  @Ensures("Queued")
  Job pop() {
    Job job = top.job();
    top = top.below();
    return job;
  }
}

@Typestate("Tree")
class Tree {
  private final Job job;
  private Tree left;
  private Tree right;

  Tree(@Requires("Queued") Job job) {
    this.job = job;
  }

  void add(@Requires("Queued") Job next) {
    if (left == null) {
      left = new Tree(next);
    } else if (right == null) {
      right = new Tree(next);
    } else {
      (System.nanoTime() % 2 == 0 ? left : right).add(next);
    }
  }

  void cancelAll() {
    job.cancel();
    if (left != null) {
      left.cancelAll();
    }
    if (right != null) {
      right.cancelAll();
    }
  }
}

@Typestate("Slot")
class PlainSlot {
  private Job job;

  void put(Job job) {
    this.job = job;
  }

  Job take() {
    Job taken = job;
    job = null;
    return taken;
  }
}

class Scheduler {
  static void drains(int count) {
    Pile pile = new Pile();
    for (int i = 0; i < count; i++) {
      pile.push(new Job());
    }
    while (!pile.isEmpty()) {
      Job job = pile.pop();
      job.start();
      job.await();
    }
  }

  static void popsOnlyOne() {
    Pile pile = new Pile(); // expect: incomplete-protocol
    pile.push(new Job());
    pile.push(new Job());
    pile.pop().cancel();
  }

  static void growsATree(int count) {
    Tree tree = new Tree(new Job());
    for (int i = 0; i < count; i++) {
      tree.add(new Job());
    }
    tree.cancelAll();
  }

  static void throughAnUnannotatedSlot() {
    PlainSlot slot = new PlainSlot();
    Job job = new Job();
    job.start();
    slot.put(job);
    slot.take().await();
  }

  static void throughTheSlotInTheWrongState() {
    PlainSlot slot = new PlainSlot();
    slot.put(new Job());
    slot.take().await(); // expect: illegal-call
  }
}
