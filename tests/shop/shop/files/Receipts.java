package shop.files;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

public class Receipts {
  public int count(File folder) {
    return folder.listFiles().length;
  }

  public int firstByte(File file) throws IOException {
    InputStream in = new FileInputStream(file);
    int first = in.read();
    in.close();
    return first;
  }
}
