package shapes;

import java.io.IOException;
import java.net.Socket;

/** Its socket has a built-in protocol. */
class Client {
    private Socket socket;

    void connect(String host) throws IOException {
        socket = new Socket(host, 25);
    }

    void send(int value) throws IOException {
        socket.getOutputStream().write(value);
    }

    void hangUp() throws IOException {
        socket.close();
        socket = null;
    }
}

/** After jam(), its account can never be closed. */
class Jammable {
    private Account account;

    void open() {
        account = new Account();
        account.init();
    }

    void jam() {
        account = new Account();
    }

    void close() {
        account.close();
    }
}

class Hoarder {
    private final Account account = new Account();

    void start() {
        account.init();
    }
}

/** Its door has no declared protocol. */
class Porch {
    private final Door door = new Door();

    void enter() {
        door.open();
    }

    void leave() {
        door.shut();
    }
}

class Hen {
    private Egg egg;

    void lay() {
        egg = new Egg();
    }

    void brood() {
        egg.hatch();
    }
}

class Egg {
    private Hen hen;

    void hatch() {
        hen = new Hen();
    }
}

class Teller {
    static Account opened() {
        Account account = new Account();
        account.init();
        return account;
    }

    static void payIn(Account account) {
        account.deposit();
    }

    static void settle(Account account, String note) {
        if (note != null) {
            account.deposit();
        }
        account.close();
    }

    static String remark(int balance) {
        return balance < 0 ? "overdrawn" : null;
    }

    static int length(String text) {
        return text.length();
    }
}
