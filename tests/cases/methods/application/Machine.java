// A whole small program, with public classes and a main method.
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;

public class Machine {
  private final BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
  private final List<String> journal = new ArrayList<>();

  public static void main(String[] args) {
    new Machine().serve(args.length > 0 ? args[0] : "guest");
  }

  private String ask(String prompt) {
    System.out.print(prompt);
    try {
      String line = input.readLine();
      return line == null ? "" : line.trim();
    } catch (IOException e) {
      return "";
    }
  }

  public void serve(String user) {
    Account account = new Account();
    int tries = 0;
    while (!account.login(user, ask("pin: "))) {
      if (++tries == 3) {
        return;
      }
    }
    boolean isIn = true;
    while (isIn) {
      switch (ask("> ")) {
        case "balance":
          journal.add(String.format("%d", account.balance()));
          break;
        case "withdraw":
          isIn = withdraw(account, 20);
          break;
        default:
          account.logout();
          isIn = false;
      }
    }
  }

  public boolean withdraw(Account account, long amount) {
    Account.Outcome outcome = account.withdraw(amount);
    journal.add(outcome.name() + " " + outcome);
    if (outcome.isFinal()) {
      account.appeal(ask("why: "));
      return false;
    }
    return true;
  }
}
