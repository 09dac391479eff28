// Ways in which real code closes what it opens, each beside the mistake that is made with it.
import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.stream.*;
import java.util.zip.*;

public class Closing {
  static void closeQuietly(Closeable resource) {
    try {
      if (resource != null) {
        resource.close();
      }
    } catch (IOException e) {
      System.err.println(e);
    }
  }

  static void closeAll(Closeable... resources) {
    for (Closeable resource : resources) {
      closeQuietly(resource);
    }
  }

  public static void quietlyInFinally(File from, File to) throws IOException {
    InputStream in = null;
    OutputStream out = null;
    try {
      in = new FileInputStream(from);
      out = new FileOutputStream(to);
      out.write(in.read());
    } finally {
      closeQuietly(in);
      closeQuietly(out);
    }
  }

  public static void byVarargs(File from) throws IOException {
    InputStream in = new FileInputStream(from);
    try {
      in.read();
    } finally {
      closeAll(in);
    }
  }

  public static void firstCloseMayThrow(File from, File to) throws IOException {
    InputStream in = null;
    OutputStream out = null;
    try {
      in = new FileInputStream(from);
      out = new FileOutputStream(to); // expect: incomplete-on-exception
      out.write(in.read());
    } finally {
      if (in != null) {
        in.close();
      }
      if (out != null) {
        out.close();
      }
    }
  }

  public static InputStream closedUnlessHandedOver(File file) throws IOException {
    InputStream in = new FileInputStream(file);
    boolean success = false;
    try {
      in.skip(4);
      success = true;
      return in;
    } finally {
      if (!success) {
        in.close();
      }
    }
  }

  public static InputStream closedInCatch(File file) throws IOException {
    InputStream in = new FileInputStream(file);
    try {
      return new GZIPInputStream(in);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  public static int wrappedOnOneBranch(File file, boolean buffered) throws IOException {
    InputStream in = new FileInputStream(file);
    try {
      if (buffered) {
        in = new BufferedInputStream(in);
      }
      return in.read();
    } finally {
      in.close();
    }
  }

  public static int fileOrStandardInput(String name) throws IOException {
    InputStream in = name.equals("-") ? System.in : new FileInputStream(name);
    try {
      return in.read();
    } finally {
      if (in != System.in) {
        in.close();
      }
    }
  }

  public static void closesOnlyItsOwn(Writer given, File file) throws IOException {
    Writer out = given == null ? new FileWriter(file) : given;
    try {
      out.write("text");
    } finally {
      if (given == null) {
        out.close();
      }
    }
  }

  public static void sameTestTwice(int level, File file) throws IOException {
    PrintWriter log = null;
    if (level > 2) {
      log = new PrintWriter(file);
    }
    if (level > 2) {
      log.println("verbose");
      log.close();
    }
  }

  public static Properties loadsAndForgets(File file) throws IOException {
    Properties properties = new Properties();
    properties.load(new FileInputStream(file)); // expect: incomplete-protocol
    return properties;
  }

  public static long countsLines(Path path) throws IOException {
    return Files.lines(path).filter(line -> !line.isEmpty()).count(); // expect: incomplete-protocol
  }

  public static long countsLinesAndCloses(Path path) throws IOException {
    try (Stream<String> lines = Files.lines(path).map(String::trim)) {
      return lines.count();
    }
  }

  public static long streamOfAList(List<String> names) {
    return names.stream().map(String::trim).count();
  }

  public static long streamUsedTwice(List<String> names) {
    Stream<String> stream = names.stream();
    return stream.count() + stream.count(); // expect: illegal-call
  }

  public static void reopensInALoop(List<File> files) throws IOException {
    PrintWriter out = null;
    for (File file : files) {
      out = new PrintWriter(file); // expect: incomplete-protocol
      out.println();
    }
    if (out != null) {
      out.close();
    }
  }

  public static void collectsThem(List<File> files, List<InputStream> open) throws IOException {
    for (File file : files) {
      open.add(new FileInputStream(file));
    }
  }

  public static void handsItToAThread(ServerSocket server) throws IOException {
    Socket socket = server.accept();
    new Thread(() -> closeQuietly(socket)).start();
  }

  public static Stream<String> closedWithTheStream(File file) throws IOException {
    BufferedReader reader = new BufferedReader(new FileReader(file));
    return reader.lines().onClose(() -> closeQuietly(reader));
  }

  public static String readsASocket(Socket socket) throws IOException {
    return new BufferedReader(new InputStreamReader(socket.getInputStream())).readLine();
  }

  public static int asksTheUser() {
    return new Scanner(System.in).nextInt();
  }

  public static int scansAFile(File file) throws IOException {
    return new Scanner(file).nextInt(); // expect: incomplete-protocol
  }

  public static byte[] serialises(Object value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ObjectOutputStream out = new ObjectOutputStream(bytes);
    out.writeObject(value);
    out.close();
    return bytes.toByteArray();
  }

  public static int channelClosesTheFile(File file) throws IOException {
    try (java.nio.channels.FileChannel channel = new FileInputStream(file).getChannel()) {
      return (int) channel.size();
    }
  }

  public static int entryOfAClosedZip(File file) throws IOException {
    InputStream in;
    try (ZipFile zip = new ZipFile(file)) {
      in = zip.getInputStream(zip.entries().nextElement());
    }
    return in.read(); // expect: illegal-call
  }

  static Reader alreadyClosed(File file) throws IOException {
    try (Reader reader = new FileReader(file)) {
      return reader;
    }
  }

  public static int readsWhatWasClosed(File file) throws IOException {
    return alreadyClosed(file).read(); // expect: illegal-call
  }

  public static void flushesAfterClosing(File file) throws IOException {
    FileWriter inner = new FileWriter(file);
    BufferedWriter outer = new BufferedWriter(inner);
    outer.close();
    inner.close();
    inner.write("late"); // expect: illegal-call
  }
}
