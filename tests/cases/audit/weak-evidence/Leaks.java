// Paths on which a resource is left open in theory only, and owners that are hard to see.
import java.io.*;
import java.net.*;
import java.nio.file.Files;
import java.sql.*;
import java.util.Map;
import java.util.regex.*;

class Leaks {
  static void undeclaredBeforeTheTry(File file) {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file.toPath()))) {
      in.read();
    } catch (Exception e) {
      System.err.println(e);
    }
  }

  static void undeclaredBeforeItEscapes(File file, Map<File, InputStream> cache) {
    try {
      cache.put(file, new FileInputStream(file));
    } catch (Exception e) {
      System.err.println(e);
    }
  }

  static void declaredIsStillALeak(File file) {
    try {
      InputStream in = new FileInputStream(file); // expect: incomplete-protocol
      in.read();
      in.close();
    } catch (Exception e) {
      System.err.println(e);
    }
  }

  static int knowsThatThereIsARow(Statement statement) throws SQLException {
    try (ResultSet rows = statement.executeQuery("select count(*) from t")) {
      rows.next();
      return rows.getInt(1);
    }
  }

  static String knowsThatItMatches(Pattern pattern, String text) {
    Matcher matcher = pattern.matcher(text);
    matcher.matches();
    return matcher.group(1);
  }

  static void closeQuietly(Closeable resource) {
    try {
      resource.close();
    } catch (IOException e) {
      System.err.println(e);
    }
  }

  static class Worker extends Thread {
    private final Socket socket;

    Worker(Socket socket) {
      this.socket = socket;
    }

    @Override
    public void run() {
      closeQuietly(socket);
    }
  }

  static void threadOwnsIt(ServerSocket server) throws IOException {
    new Worker(server.accept()).start();
  }

  static void overrideClosesTheWrappedStream(File file) throws IOException {
    try (InputStream quiet =
        new FilterInputStream(new FileInputStream(file)) {
          @Override
          public void close() {
            closeQuietly(in);
          }
        }) {
      quiet.read();
    }
  }

  static class Importer {
    void take(InputStream in) throws IOException {
      in.close();
    }
  }

  static class IdleImporter extends Importer {
    @Override
    void take(InputStream in) {}
  }

  static void someOverrideClosesIt(Importer importer, File file) throws IOException {
    importer.take(new FileInputStream(file));
  }

  static Socket unconnectedOwesNothing() throws IOException {
    Socket socket = new Socket();
    socket.setSoTimeout(1);
    return socket;
  }

  static void write(OutputStream out) throws IOException {
    DataOutput data = out instanceof DataOutput ? (DataOutput) out : new DataOutputStream(out);
    data.writeByte(1);
  }

  static void helperOnlyBorrowsIt(File file) throws IOException {
    write(new FileOutputStream(file)); // expect: incomplete-protocol
  }
}
