// Null tests and handlers that are no sign of a fault, each beside one that is.
import java.io.*;
import java.security.*;

class Guards implements Cloneable {
  static <T> boolean isNotEmpty(T[] array) {
    return array != null && array.length > 0;
  }

  static native boolean hasElements(Object[] array);

  static int testedByAHelper(File folder) {
    File[] files = folder.listFiles();
    return isNotEmpty(files) ? files.length : 0;
  }

  static int testedByUnreadCode(File folder) {
    File[] files = folder.listFiles();
    return hasElements(files) ? files.length : 0;
  }

  static boolean testedByAnEarlierCall(File folder) {
    return folder.listFiles() == null || folder.listFiles().length == 0;
  }

  static int notTested(File folder) {
    File[] files = folder.listFiles();
    return files.length; // expect: null-dereference
  }

  static native String name();

  static int habit() {
    String name = name();
    if (name != null) {
      System.out.println(name);
    }
    return name.length();
  }

  public static int promiseToCallers(String name) {
    if (name != null) {
      System.out.println(name);
    }
    return name.length(); // expect: null-dereference
  }

  static void closesBlindly(File file) {
    InputStream in = null;
    try {
      in = new FileInputStream(file);
    } catch (IOException e) {
      System.err.println(e);
    } finally {
      try {
        in.close();
      } catch (Exception e) {
        // Covers the null too.
      }
    }
  }

  static void doesNotCoverTheNull(File file) {
    InputStream in = null;
    try {
      in = new FileInputStream(file);
    } catch (IOException e) {
      System.err.println(e);
    } finally {
      try {
        in.close(); // expect: null-dereference
      } catch (IOException e) {
        System.err.println(e);
      }
    }
  }

  static byte[] wellKnownAlgorithm(byte[] bytes) {
    MessageDigest digest = null;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      System.err.println(e);
    }
    return digest.digest(bytes);
  }

  static byte[] callersAlgorithm(String algorithm, byte[] bytes) {
    MessageDigest digest = null;
    try {
      digest = MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      System.err.println(e);
    }
    return digest.digest(bytes); // expect: null-dereference
  }

  int copies;

  Guards copy() {
    Guards copy = null;
    try {
      copy = (Guards) super.clone();
    } catch (CloneNotSupportedException e) {
      System.err.println(e);
    }
    copy.copies++;
    return copy;
  }
}
