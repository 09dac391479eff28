import jarstate.lib.Typestate;
import java.util.HashMap;
import java.util.Map;

@Typestate("Account")
public class Account {
  public enum Outcome {
    DONE,
    REFUSED,
    LOCKED;

    boolean isFinal() {
      return this == LOCKED;
    }
  }

  private static final Map<String, long[]> BALANCES = new HashMap<>();
  private long[] cents;
  private String user;

  public boolean login(String user, String pin) {
    cents = BALANCES.get(user + pin);
    if (cents == null) {
      return false;
    }
    this.user = user;
    return true;
  }

  public long balance() {
    return cents[0];
  }

  public Outcome withdraw(long amount) {
    if (amount > 1000) {
      cents = null;
      return Outcome.LOCKED;
    }
    if (amount > balance()) {
      return Outcome.REFUSED;
    }
    cents[0] -= amount;
    return Outcome.DONE;
  }

  public void logout() {
    System.out.println(user.toUpperCase());
  }

  public void appeal(String reason) {
    System.out.println(user.toUpperCase() + reason.trim());
  }

  @Override
  public String toString() {
    return "Account of " + user;
  }
}
