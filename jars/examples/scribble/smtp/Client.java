package smtp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.List;

/**
 * Sends a file as a mail and prints the server's replies: {@code Client HOST PORT FILE FROM TO...}.
 * No helper has an annotation. Each result tells jarstate which state the session is in.
 */
public final class Client {
    public static void main(String[] args) throws IOException {
        List<String> text = Files.readAllLines(Paths.get(args[2]), US_ASCII);
        List<String> recipients = Arrays.asList(args).subList(4, args.length);
        CRole smtp = new CRole(new SmtpWire(new Socket(args[0], Integer.parseInt(args[1]))));
        boolean sent = greet(smtp) && mail(smtp, args[3]) && address(smtp, recipients) && data(smtp, text);
        quit(smtp);
        System.out.println(sent ? "sent" : "not sent");
    }

    static boolean greet(CRole smtp) {
        if (smtp.receive_CChoice1LabelFromS() == CChoice1.REFUSED) {
            return refusal(smtp);
        }
        System.out.println(smtp.receive_220StrFromS());
        smtp.send_ehloStrToS("localhost");
        while (true) {
            switch (smtp.receive_CChoice2LabelFromS()) {
                case _250DASH:
                    System.out.println(smtp.receive_250dashStrFromS());
                    break;
                case _250:
                    return acceptance(smtp);
                case REFUSED:
                    return refusal(smtp);
            }
        }
    }

    static boolean mail(CRole smtp, String sender) {
        smtp.send_mailStrToS(sender);
        return smtp.receive_CChoice3LabelFromS() == CChoice3._250 ? acceptance(smtp) : refusal(smtp);
    }

    /** Returns whether the server took any of the recipients. */
    static boolean address(CRole smtp, List<String> recipients) {
        boolean any = false;
        for (String recipient : recipients) {
            smtp.send_RCPTToS();
            smtp.send_rcptStrToS(recipient);
            boolean taken = any
                    ? smtp.receive_CChoice5LabelFromS() == CChoice5._250
                    : smtp.receive_CChoice4LabelFromS() == CChoice4._250;
            if (taken) {
                acceptance(smtp);
                any = true;
            } else {
                refusal(smtp);
            }
        }
        return any;
    }

    static boolean data(CRole smtp, List<String> text) {
        smtp.send_DATAToS();
        smtp.send_dataToS();
        if (smtp.receive_CChoice6LabelFromS() == CChoice6.REFUSED) {
            return refusal(smtp);
        }
        System.out.println(smtp.receive_354StrFromS());
        for (String line : text) {
            smtp.send_LINEToS();
            smtp.send_lineStrToS(line);
        }
        smtp.send_DOTToS();
        smtp.send_dotToS();
        return smtp.receive_CChoice7LabelFromS() == CChoice7._250 ? acceptance(smtp) : refusal(smtp);
    }

    static void quit(CRole smtp) {
        smtp.send_QUITToS();
        smtp.send_quitToS();
        System.out.println(smtp.receive_221StrFromS());
    }

    private static boolean acceptance(CRole smtp) {
        System.out.println(smtp.receive_250StrFromS());
        return true;
    }

    private static boolean refusal(CRole smtp) {
        System.out.println(smtp.receive_refusedStrFromS());
        return false;
    }
}
