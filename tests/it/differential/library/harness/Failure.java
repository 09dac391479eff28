package harness;

/** The checked exception of generated programs. It has no stack trace, which would cost time. */
public final class Failure extends Exception {
  private static final long serialVersionUID = 1;

  public Failure() {
    super(null, null, true, false);
  }
}
