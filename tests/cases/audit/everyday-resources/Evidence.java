// What counts as evidence of null or of a wrong order, and what does not.
import java.io.*;
import java.util.*;
import java.util.regex.*;

public class Evidence {
  private String name;

  public static int mapValue(Map<String, String> map) {
    return map.get("key").length();
  }

  public int fieldNeverTested() {
    return name.length();
  }

  public static int testedThenUsed(String text) {
    if (text == null) {
      System.err.println("no text");
    }
    return text.length(); // expect: null-dereference
  }

  public static boolean wrongOperator(String text) {
    return text != null || text.isEmpty(); // expect: null-dereference
  }

  public static int testedThenRefused(String text) {
    if (text == null) {
      refuse();
    }
    return text.length();
  }

  private static void refuse() {
    throw new IllegalArgumentException();
  }

  public static int setWithACounter(String[] words) {
    String last = null;
    int count = 0;
    for (String word : words) {
      last = word;
      count++;
    }
    return count > 0 ? last.length() : 0;
  }

  public static int previousAfterTheFirstRound(String[] words) {
    String previous = null;
    int total = 0;
    for (int i = 0; i < words.length; i++) {
      if (i > 0) {
        total += previous.length();
      }
      previous = words[i];
    }
    return total;
  }

  public static void closesWhatMayNotHaveOpened(File file) throws IOException {
    Reader reader = null;
    try {
      reader = new FileReader(file);
      reader.read();
    } finally {
      reader.close(); // expect: null-dereference
    }
  }

  public static int listsAFolder(File folder) {
    return folder.listFiles().length; // expect: null-dereference
  }

  public static String firstOf(List<String> names) {
    return names.iterator().next();
  }

  public static String afterTheLoop(List<String> names) {
    Iterator<String> all = names.iterator();
    while (all.hasNext()) {
      all.next();
    }
    return all.next(); // expect: illegal-call
  }

  public static void removesBeforeNext(List<String> names) {
    Iterator<String> all = names.iterator();
    if (all.hasNext()) {
      all.remove(); // expect: illegal-call
    }
  }

  public static String groupWithoutMatching(String text) {
    return Pattern.compile("(a)").matcher(text).group(1); // expect: illegal-call
  }

  public static String groupAfterFinding(String text) {
    Matcher matcher = Pattern.compile("(a)").matcher(text);
    return matcher.matches() || matcher.find() ? matcher.group(1) : "";
  }

  public static String getsWhatIsAbsent(Optional<String> text) {
    return text.isPresent() ? "" : text.get(); // expect: illegal-call
  }
}
