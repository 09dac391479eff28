// A resource may be closed through its descriptor, or through a child that leads back to it.
import java.io.*;
import java.nio.channels.FileLock;
import java.sql.*;
import javax.sql.DataSource;

public class Relatives {
  public static int closesByDescriptor(File file) throws IOException {
    RandomAccessFile random = new RandomAccessFile(file, "r"); // expect: incomplete-on-exception
    try (InputStream in = new FileInputStream(random.getFD())) {
      return in.read();
    }
  }

  public static void onlySyncsTheDescriptor(File file) throws IOException {
    FileOutputStream out = new FileOutputStream(file); // expect: incomplete-protocol
    out.getFD().sync();
  }

  public static void writesToAStandardDescriptor() throws IOException {
    new FileOutputStream(FileDescriptor.out).write(1);
  }

  public static void closesTheChannelOfItsLock(File file) throws IOException {
    RandomAccessFile random = new RandomAccessFile(file, "rw"); // expect: incomplete-on-exception
    FileLock lock = random.getChannel().lock();
    lock.channel().close();
  }

  public static void closesTheConnectionOfItsStatement(DataSource source) throws SQLException {
    Connection connection = source.getConnection(); // expect: incomplete-on-exception
    Statement statement = connection.createStatement();
    statement.getConnection().close();
  }

  private static void closeWithConnection(Statement statement) {
    Connection connection = null;
    try {
      connection = statement.getConnection();
    } catch (SQLException e) {
      System.err.println(e);
    }
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      System.err.println(e);
    }
  }

  public static void closesItInAHelper(DataSource source) throws SQLException {
    closeWithConnection(source.getConnection().createStatement()); // expect: incomplete-on-exception
  }

  public static void closesOnlyTheStatementOfItsRows(DataSource source) throws SQLException {
    Connection connection = source.getConnection(); // expect: incomplete-protocol
    ResultSet rows = connection.createStatement().executeQuery("select 1");
    rows.getStatement().close();
  }
}
