// Classes that keep resources in fields.
import java.io.*;
import java.util.concurrent.*;

public class Owning {
  public static class Counting extends FilterInputStream {
    public Counting(InputStream in) {
      super(in);
    }
  }

  public static class Parser implements Closeable {
    private final Reader source;

    public Parser(Reader source) {
      this.source = source;
    }

    public int token() throws IOException {
      return source.read();
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }

  public static class Log {
    private Writer out;

    public void start(File file) throws IOException {
      stop();
      out = new FileWriter(file);
    }

    public void stop() throws IOException {
      if (out != null) {
        out.close();
        out = null;
      }
    }
  }

  public static class Service {
    private static final ExecutorService SHARED = Executors.newCachedThreadPool();
    private final ExecutorService pool = Executors.newFixedThreadPool(2);

    public void submit(Runnable task) {
      pool.submit(task);
      SHARED.submit(task);
    }

    public void stop() {
      pool.shutdown();
    }
  }

  public static int ownFilter(File file) throws IOException {
    try (InputStream in = new Counting(new FileInputStream(file))) {
      return in.read();
    }
  }

  public static int ownFilterLeft(File file) throws IOException {
    return new Counting(new FileInputStream(file)).read(); // expect: incomplete-protocol
  }

  public static int parses(File file) throws IOException {
    try (Parser parser = new Parser(new FileReader(file))) {
      return parser.token();
    }
  }

  public static int parsesAString(String text) throws IOException {
    return new Parser(new StringReader(text)).token();
  }

  public static int parsesAndForgets(File file) throws IOException {
    return new Parser(new FileReader(file)).token(); // expect: incomplete-protocol
  }

  public static void submitsAfterShutdown(Runnable task) {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    pool.shutdown();
    pool.submit(task); // expect: illegal-call
  }

  public static void startsTwice(Runnable task) {
    Thread thread = new Thread(task);
    thread.start();
    thread.start(); // expect: illegal-call
  }
}
