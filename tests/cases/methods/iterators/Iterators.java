// A strict protocol on a class of the JDK.
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

public class Iterators {
  public static class Doubled implements Iterator<String> {
    private final Iterator<String> source;

    public Doubled(Iterator<String> source) {
      this.source = source;
    }

    @Override
    public boolean hasNext() {
      return source.hasNext();
    }

    @Override
    public String next() {
      String text = source.next();
      return text + text;
    }
  }

  public static int nested(List<String> names, Map<String, String> table) {
    int count = 0;
    for (String name : names) {
      for (Map.Entry<String, String> entry : table.entrySet()) {
        System.out.println(name + entry.getKey());
        count++;
      }
    }
    return count;
  }

  public static List<String> zips(List<String> left, List<String> right) {
    List<String> both = new ArrayList<>();
    Iterator<String> first = left.iterator();
    Iterator<String> second = right.iterator();
    while (first.hasNext() && second.hasNext()) {
      both.add(first.next() + second.next());
    }
    return both;
  }

  public static String zipsCarelessly(List<String> left, List<String> right) {
    Iterator<String> first = left.iterator();
    Iterator<String> second = right.iterator();
    if (first.hasNext() || second.hasNext()) {
      return first.next(); // expect: illegal-call|unproven
    }
    return "";
  }

  public static String joins(Iterator<String> parts) {
    StringBuilder text = new StringBuilder();
    while (parts.hasNext()) {
      text.append(parts.next());
      if (parts.hasNext()) {
        text.append(", ");
      }
    }
    return text.toString();
  }

  public static String wraps(List<String> names) {
    return joins(new Doubled(names.iterator()));
  }

  public static String skipsOne(List<String> names) {
    Iterator<String> all = names.iterator();
    if (!all.hasNext()) {
      return "";
    }
    all.next();
    return all.next(); // expect: illegal-call
  }
}
