// Fields of classes without a protocol.
import jarstate.lib.Nullable;
import java.util.ArrayList;
import java.util.List;

public class Fields {
  private static final List<String> ALL = new ArrayList<>();
  private static Fields instance;
  private static String banner;

  private final String name;
  private String title = "";
  private List<String> tags;
  private @Nullable String note;
  private StringBuilder log;
  private volatile String cached;

  public Fields(String name) {
    this.name = name;
    reset();
  }

  private void reset() {
    log = new StringBuilder();
  }

  public static Fields instance() {
    if (instance == null) {
      instance = new Fields("shared");
    }
    return instance;
  }

  public static int usesStatics() {
    return ALL.size() + instance().name.length();
  }

  public static int usesAStaticThatNobodySets() {
    return banner.length(); // expect: null-dereference
  }

  public void setTitle(String title) {
    this.title = title;
  }

  public void setNote(@Nullable String note) {
    this.note = note;
  }

  public @Nullable String getNote() {
    return note;
  }

  public int alwaysSet() {
    return name.length() + title.length() + log.length();
  }

  public void lazily(String tag) {
    if (tags == null) {
      tags = new ArrayList<>();
    }
    tags.add(tag);
  }

  private void ensureTags() {
    if (tags == null) {
      tags = new ArrayList<>();
    }
  }

  public void lazilyByHelper(String tag) {
    ensureTags();
    tags.add(tag);
  }

  public int forgetsToInitialise() {
    return tags.size(); // expect: null-dereference
  }

  public int doubleChecked() {
    if (cached == null) {
      synchronized (this) {
        if (cached == null) {
          cached = name.trim();
        }
      }
    }
    return cached.length();
  }

  public int guardThenOtherCalls() {
    if (note == null) {
      return 0;
    }
    System.out.println(name);
    log.append("read");
    lazily("read");
    return note.length();
  }

  public int guardThenCleared() {
    if (note == null) {
      return 0;
    }
    setNote(null);
    return note.length(); // expect: null-dereference
  }

  public int guardThenClearedThroughAnother(Fields other) {
    if (note == null) {
      return 0;
    }
    other.note = null;
    return note.length(); // expect: null-dereference
  }

  public static int guardOnAGetter(Fields fields) {
    return fields.getNote() != null ? fields.getNote().length() : 0;
  }

  public static int noGuardOnAGetter(Fields fields) {
    return fields.getNote().length(); // expect: null-dereference
  }

  @Override
  public boolean equals(Object other) {
    if (other == null || getClass() != other.getClass()) {
      return false;
    }
    Fields that = (Fields) other;
    return name.equals(that.name) && (note == null ? that.note == null : note.equals(that.note));
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
