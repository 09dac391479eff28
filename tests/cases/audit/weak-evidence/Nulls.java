// A path with null on it is not enough where the programmer plainly knows that it is never taken.
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;

class Nulls {
  static final Object LEFT = new Object();
  static final Object RIGHT = new Object();
  Map<String, String> options;

  static native void work(Object thing) throws IOException;

  static native byte[] raw();

  static String testIsOfTheLoopVariable(Class<?> type) {
    for (Class<?> above = type; above != null; above = above.getSuperclass()) {
      if (above.isEnum()) {
        return "";
      }
    }
    return type.getName();
  }

  static int nullOnlyWithoutRounds(List<String> names) {
    String best = null;
    for (String name : names) {
      if (best == null || name.length() > best.length()) {
        best = name;
      }
    }
    return best.length();
  }

  static void throwsTheLastFailure(List<File> files) throws IOException {
    IOException last = null;
    for (File file : files) {
      try {
        file.createNewFile();
        return;
      } catch (IOException e) {
        last = e;
      }
    }
    throw last;
  }

  static int nullOnlyByAMissingDefault(int kind) {
    String name = null;
    switch (kind) {
      case 1:
        name = "one";
        break;
      case 2:
        name = "two";
        break;
    }
    return name.length();
  }

  static int nullOnlyByAMissingElse(Object side) {
    String name = null;
    if (side == LEFT) {
      name = "left";
    } else if (side == RIGHT) {
      name = "right";
    }
    return name.length();
  }

  static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes);
  }

  static int nullOnlyForANullArgument() {
    return text(raw()).length();
  }

  static int nullForThisArgument() {
    return text(null).length(); // expect: null-dereference
  }

  String option(String key) {
    return options == null ? null : options.get(key);
  }

  static int nullOnlyInSomeStateOfTheReceiver(Nulls other) {
    return other.option("key").length();
  }

  static String nullOnlyAfterAnUndeclaredException(Map<String, Object> map) throws IOException {
    Object keys = null;
    try {
      work(map);
      keys = map.keySet();
      work(keys);
    } catch (IllegalArgumentException e) {
      return keys.toString();
    }
    return "";
  }
}
