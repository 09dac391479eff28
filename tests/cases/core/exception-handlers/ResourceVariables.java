// needs-java: 17
import java.io.IOException;

class ResourceVariables {
  static void usedAfterTheResourceBlock() throws IOException {
    Tunnel tunnel = new Tunnel();
    try (tunnel) {
      tunnel.encrypt();
    }
    tunnel.whisper(); // expect: illegal-call
  }
}
