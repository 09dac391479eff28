// A type-use mark on the elements speaks of what is read from an array or a collection.
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

public class Elements {
  private @Nullable String[] slots = new String[4];

  public static int ofArray(@Nullable String[] names) {
    return names[0].length(); // expect: null-dereference
  }

  public static int ofCopy(@Nullable String[] names) {
    String[] copy = names.clone();
    int size = copy.length;
    return size + copy[0].length(); // expect: null-dereference
  }

  public static int ofNullableArray(String @Nullable [] names) {
    return names == null ? 0 : names[0].length();
  }

  public static int ofList(List<@Nullable String> names) {
    return names.get(0).length(); // expect: null-dereference
  }

  public static int inLoop(Collection<? extends @Nullable String> names) {
    int total = 0;
    for (String name : names) {
      total += name.length(); // expect: null-dereference
    }
    return total;
  }

  public static int tested(List<@Nullable String> names) {
    int total = names.size() + names.toString().length();
    for (String name : names.subList(0, 1)) {
      if (name != null) {
        total += name.length();
      }
    }
    return total;
  }

  public static int ofEither(List<@Nullable String> marked, List<String> plain, boolean first) {
    Iterator<String> names = first ? plain.iterator() : marked.iterator();
    return names.next().length(); // expect: null-dereference
  }

  public static int ofPlain(List<@Nullable String> marked, List<String> plain) {
    return marked.size() + plain.get(0).length();
  }

  public static int onlyTheInputIsMarked(Function<@Nullable String, String> convert) {
    return convert.apply(null).length();
  }

  public static int onlyTheInnerListIsMarked(List<List<@Nullable String>> rows) {
    return rows.get(0).size();
  }

  public int ofField() {
    return slots[0].length(); // expect: null-dereference
  }

  public int ofFieldJustSet() {
    slots = new String[8];
    return slots[0].length(); // expect: null-dereference
  }

  static native List<@Nullable String> load();

  public static int ofResult() {
    return load().get(0).length(); // expect: null-dereference
  }
}
