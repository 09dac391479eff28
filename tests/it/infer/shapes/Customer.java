package shapes;

/** Two accounts, opened in either order and closed together. */
class Customer {
    private Account savings;
    private Account debit;

    void createDebitAccount() {
        debit = new Account();
        debit.init();
    }

    void createSavingsAccount() {
        savings = new Account();
        savings.init();
        savings.deposit();
    }

    void transferFunds() {
        if (savings.enoughFunds()) {
            savings.withdraw();
            debit.deposit();
        }
    }

    void closeAccounts() {
        debit.close();
        savings.close();
    }
}
