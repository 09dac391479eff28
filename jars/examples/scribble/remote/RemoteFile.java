package remote;

import jarstate.lib.Ensures;
import jarstate.lib.Typestate;

/** A file on a server. jarstate proves that its protocol keeps the channel to the channel's own. */
@Typestate("RemoteFile")
public final class RemoteFile {
    private final CRole channel = new CRole();
    /** Whether the server has announced a line that was not yet received. */
    private boolean pending;

    public boolean open(String name) {
        channel.send_OPENToS();
        channel.send_openStrToS(name);
        if (channel.receive_CChoice1LabelFromS() == CChoice1.OPENED) {
            channel.receive_openedFromS();
            return true;
        }
        channel.receive_missingFromS();
        return false;
    }

    /** The file closes itself at its end. */
    public boolean hasNext() {
        channel.send_NEXTToS();
        channel.send_nextToS();
        pending = channel.receive_CChoice2LabelFromS() == CChoice2.LINE;
        if (!pending) {
            channel.receive_eofFromS();
        }
        return pending;
    }

    public String next() {
        pending = false;
        return channel.receive_lineStrFromS();
    }

    public void close() {
        if (pending) {
            next(); // Drains the reply.
        }
        channel.send_CLOSEToS();
        channel.send_closeToS();
    }

    /** Hands the channel on to an object that must then finish it. */
    public @Ensures("Connected") Catalogue handOver() {
        return new Catalogue(channel);
    }
}
