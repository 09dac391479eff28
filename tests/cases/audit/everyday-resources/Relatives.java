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

  public static void closesOnlyTheStatementOfItsRows(DataSource source) throws SQLException {
    Connection connection = source.getConnection(); // expect: incomplete-protocol
    ResultSet rows = connection.createStatement().executeQuery("select 1");
    rows.getStatement().close();
  }
}
