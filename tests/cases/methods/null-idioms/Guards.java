// Guards that a Java developer reads at a glance.
import jarstate.lib.Nullable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

public class Guards {
  private static boolean isEmpty(@Nullable String text) {
    return text == null || text.isEmpty();
  }

  private static void check(boolean condition) {
    if (!condition) {
      throw new IllegalArgumentException();
    }
  }

  private static <T> T orElse(@Nullable T value, T other) {
    return value != null ? value : other;
  }

  private static int length(@Nullable String text) {
    return text == null ? 0 : text.length();
  }

  public static int byPredicate(@Nullable String text) {
    return isEmpty(text) ? 0 : text.length();
  }

  public static int byReversedPredicate(@Nullable String text) {
    return isEmpty(text) ? text.length() : 0; // expect: null-dereference
  }

  public static int byCondition(@Nullable String text) {
    check(text != null);
    return text.length();
  }

  public static int byDefault(@Nullable String text) {
    return orElse(text, "").length();
  }

  public static char byLength(@Nullable String text) {
    int length = length(text);
    return length == 0 ? ' ' : text.charAt(0);
  }

  public static int byObjects(@Nullable String first, @Nullable String second) {
    if (Objects.isNull(first) || !Objects.nonNull(second)) {
      return 0;
    }
    return first.length() + second.length();
  }

  public static int byFlag(@Nullable String text) {
    boolean present = text != null;
    System.out.println(present);
    return present ? text.length() : 0;
  }

  public static boolean bothOrNeither(@Nullable String first, @Nullable String second) {
    if (first == second) {
      return true;
    }
    if (first == null) {
      return second.isEmpty();
    }
    return first.equals(second);
  }

  public static int fromAMap(Map<String, String> map) {
    return map.get("key").length(); // expect: null-dereference
  }

  public static int fromAMapWithADefault(Map<String, String> map) {
    return map.getOrDefault("key", "").length() + map.computeIfAbsent("key", key -> "").length();
  }

  public static int fromAnOptional(Optional<String> text) {
    return text.orElse("").length();
  }

  public static int fromAnOptionalOrNull(Optional<String> text) {
    return text.orElse(null).length(); // expect: null-dereference
  }

  public static int fromAProperty() {
    return System.getProperty("user.mood").length(); // expect: null-dereference
  }

  public static int fromAPropertyWithADefault() {
    return System.getProperty("user.mood", "calm").length();
  }

  public static int longest(List<String> names) {
    String best = null;
    for (String name : names) {
      if (best == null || name.length() > best.length()) {
        best = name;
      }
    }
    return best.length(); // expect: null-dereference
  }

  public static int elements(String[] names, List<String> more) {
    return names[0].length() + more.get(0).length();
  }

  public static int assignedInTry(String number) {
    Integer value = null;
    try {
      value = Integer.valueOf(number);
    } catch (NumberFormatException e) {
      System.err.println(e);
    }
    return value; // expect: null-dereference
  }
}
