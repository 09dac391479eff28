import java.util.Iterator;
import java.util.List;

class Loops {
  private int total;

  private void add(List<Integer> numbers) {
    for (int number : numbers) {
      total += number;
    }
  }

  void loopCallsALoop(List<List<Integer>> rows) {
    for (List<Integer> row : rows) {
      add(row);
    }
  }

  void otherCallsBetween(List<String> names, Runnable progress) {
    Iterator<String> all = names.iterator();
    while (all.hasNext()) {
      progress.run();
      all.next();
    }
  }
}
