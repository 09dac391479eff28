package smtp;

import java.util.List;

/** Three variants of {@link Client} that jarstate rejects. */
final class Faulty {
    static void dataBeforeRcpt(ScribbleWire wire, String from, List<String> text) {
        CRole smtp = new CRole(wire);
        if (Client.greet(smtp) && Client.mail(smtp, from)) {
            Client.data(smtp, text); // expect: illegal-call
        }
        Client.quit(smtp);
    }

    static void ignoreRefusal(ScribbleWire wire, String from, List<String> to, List<String> text) {
        CRole smtp = new CRole(wire);
        if (Client.greet(smtp) && Client.mail(smtp, from)) {
            Client.address(smtp, to);
            Client.data(smtp, text); // expect: illegal-call
        }
        Client.quit(smtp);
    }

    static void omitQuit(ScribbleWire wire, String from, List<String> to, List<String> text) {
        CRole smtp = new CRole(wire); // expect: incomplete-protocol
        if (Client.greet(smtp) && Client.mail(smtp, from) && Client.address(smtp, to)) {
            Client.data(smtp, text);
        }
    }
}
