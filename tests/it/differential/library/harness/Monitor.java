package harness;

/** The monitor as javac and jarstate see it. The JVM runs the class of this name in the oracle. */
public final class Monitor {
  private Monitor() {}

  public static native boolean flip();

  public static native void tick();

  public static native void caught(Exception exception);

  public static native int create(String protocol);

  public static native int call(int id, String method, int labels);

  public static native boolean fails(int id, String method);

  public static native void answer(int id, String method, boolean answer);
}
