package remote;

import jarstate.lib.Requires;
import jarstate.lib.Typestate;

/** Lists a server's files, over a channel that it takes over between two of them. */
@Typestate("Catalogue")
public final class Catalogue {
    private final CRole channel;

    Catalogue(@Requires("State0") CRole channel) {
        this.channel = channel;
    }

    public String names() {
        channel.send_LISTToS();
        channel.send_listToS();
        return channel.receive_namesStrFromS();
    }

    public void quit() {
        channel.send_QUITToS();
        channel.send_quitToS();
    }
}
