package harness;

/** The enum that generated protocols decide on. */
public enum Signal {
  A,
  B,
  C
}
