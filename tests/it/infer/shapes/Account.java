package shapes;

import jarstate.lib.Typestate;

@Typestate("Account")
class Account {
    private int balance;

    void init() {}

    void deposit() {
        balance++;
    }

    boolean enoughFunds() {
        return balance > 0;
    }

    void withdraw() {
        balance--;
    }

    void close() {}
}
