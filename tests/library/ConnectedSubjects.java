import static java.util.Map.entry;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.*;
import java.nio.channels.*;
import java.sql.*;
import java.util.List;
import java.util.Map;

/** Sockets to servers of its own on the loopback interface, and an H2 database in memory. */
final class ConnectedSubjects {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final String DATABASE = "jdbc:h2:mem:refusals";
  private static final String ROW = "select null as x";

  private final HttpServer server = HttpServer.create(ANY_PORT, 0);
  private final DatagramSocket sink = new DatagramSocket(ANY_PORT);
  private final Selector selector = Selector.open();
  private final Connection database = DriverManager.getConnection(DATABASE);

  ConnectedSubjects() throws IOException, SQLException {
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
  }

  Map<String, List<Subject>> all() {
    return Map.ofEntries(
        entry("Socket", List.of(socket())),
        entry("ServerSocket", List.of(serverSocket())),
        entry(
            "DatagramSocket",
            List.of(datagram(Subject.of("bound", () -> timed(new DatagramSocket(ANY_PORT)))))),
        entry(
            "MulticastSocket",
            List.of(datagram(Subject.of("bound", () -> timed(new MulticastSocket(ANY_PORT)))))),
        entry(
            "SelectableChannel",
            List.of(selectable(Subject.of("pipe", ConnectedSubjects::pipeSource)))),
        entry("SocketChannel", List.of(selectable(Subject.of("connected", this::socketChannel)))),
        entry(
            "DatagramChannel",
            List.of(selectable(Subject.of("connected", this::datagramChannel)))),
        entry("Selector", List.of(Subject.of("woken", () -> Selector.open().wakeup()))),
        entry("URLConnection", List.of(Subject.of("http", this::request))),
        entry("Connection", List.of(connection())),
        entry("Statement", List.of(withQuery(Subject.of("H2", database::createStatement)))),
        entry(
            "PreparedStatement",
            List.of(withQuery(Subject.of("H2", () -> database.prepareStatement(ROW))))),
        entry("ResultSet", List.of(rows(ROW), rows(ROW + " where false"))));
  }

  private Subject socket() {
    InetSocketAddress address = server.getAddress();
    return Subject.of("connected", () -> new Socket(address.getAddress(), address.getPort()))
        .with(SocketAddress.class, () -> address);
  }

  private static Subject serverSocket() {
    return Subject.of(
            "unbound",
            () -> {
              ServerSocket socket = new ServerSocket();
              socket.setSoTimeout(1);
              return socket;
            })
        .with(SocketAddress.class, () -> ANY_PORT);
  }

  private static DatagramSocket timed(DatagramSocket socket) throws SocketException {
    socket.setSoTimeout(1);
    return socket;
  }

  private Subject datagram(Subject socket) {
    SocketAddress address = sink.getLocalSocketAddress();
    return socket.with(DatagramPacket.class, () -> new DatagramPacket(new byte[1], 1, address));
  }

  private Subject selectable(Subject channel) {
    return channel.with(Selector.class, () -> selector).with(int.class, () -> SelectionKey.OP_READ);
  }

  private static SelectableChannel pipeSource() throws IOException {
    Pipe pipe = Pipe.open();
    pipe.sink().close();
    return pipe.source().configureBlocking(false);
  }

  private SelectableChannel socketChannel() throws IOException {
    return SocketChannel.open(server.getAddress()).configureBlocking(false);
  }

  private SelectableChannel datagramChannel() throws IOException {
    DatagramChannel channel = DatagramChannel.open().bind(ANY_PORT);
    return channel.connect(sink.getLocalSocketAddress()).configureBlocking(false);
  }

  private URLConnection request() throws IOException, URISyntaxException {
    InetSocketAddress address = server.getAddress();
    URI uri = new URI("http", null, address.getHostString(), address.getPort(), "/", null, null);
    URLConnection request = uri.toURL().openConnection(Proxy.NO_PROXY);
    request.setDoOutput(true);
    return request;
  }

  private static Subject connection() {
    int type = ResultSet.TYPE_FORWARD_ONLY;
    int concurrency = ResultSet.CONCUR_READ_ONLY;
    int holdability = ResultSet.HOLD_CURSORS_OVER_COMMIT;
    return withQuery(Subject.of("H2", () -> DriverManager.getConnection(DATABASE)))
        .calling("createStatement", type, concurrency)
        .calling("createStatement", type, concurrency, holdability)
        .calling("prepareCall", ROW, type, concurrency)
        .calling("prepareCall", ROW, type, concurrency, holdability)
        .calling("prepareStatement", ROW, type, concurrency)
        .calling("prepareStatement", ROW, type, concurrency, holdability);
  }

  private static Subject withQuery(Subject subject) {
    return subject.with(String.class, () -> ROW).calling("executeUpdate", "set @x = 1");
  }

  private Subject rows(String query) {
    int scrolling = ResultSet.TYPE_SCROLL_INSENSITIVE;
    return Subject.of(
        query,
        () -> database.createStatement(scrolling, ResultSet.CONCUR_READ_ONLY).executeQuery(query));
  }
}
