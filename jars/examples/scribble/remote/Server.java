package remote;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Serves two files from memory to one client. */
public final class Server {
    public static void main(String[] args) {
        Map<String, List<String>> files = new TreeMap<>();
        files.put("motto", Arrays.asList("Mind the state."));
        files.put("steps", Arrays.asList("Open.", "Read.", "Close."));
        SRole client = new SRole();
        while (true) {
            switch (client.receive_SChoice1LabelFromC()) {
                case OPEN:
                    List<String> lines = files.get(client.receive_openStrFromC());
                    if (lines == null) {
                        client.send_MISSINGToC();
                        client.send_missingToC();
                    } else {
                        serve(client, lines);
                    }
                    break;
                case LIST:
                    client.receive_listFromC();
                    client.send_namesStrToC(String.join(" ", files.keySet()));
                    break;
                case QUIT:
                    client.receive_quitFromC();
                    return;
            }
        }
    }

    private static void serve(SRole client, List<String> lines) {
        client.send_OPENEDToC();
        client.send_openedToC();
        for (int sent = 0; client.receive_SChoice2LabelFromC() == SChoice2.NEXT; sent++) {
            client.receive_nextFromC();
            if (sent == lines.size()) {
                client.send_EOFToC();
                client.send_eofToC();
                return;
            }
            client.send_LINEToC();
            client.send_lineStrToC(lines.get(sent));
        }
        client.receive_closeFromC();
    }
}
