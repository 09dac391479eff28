import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Map.entry;

import java.io.*;
import java.nio.channels.*;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.zip.*;

/** Streams, channels and archives on files. */
final class FileSubjects {
  private static final String TEXT = "one line\nand another\n";

  private final Path folder;
  private final File archive;

  FileSubjects(Path folder) throws IOException {
    this.folder = folder;
    archive = folder.resolve("archive.zip").toFile();
    try (ZipOutputStream zip = new ZipOutputStream(new FileOutputStream(archive))) {
      zip.putNextEntry(new ZipEntry("x"));
      zip.write(TEXT.getBytes());
    }
  }

  Map<String, List<Subject>> all() {
    Subject fileInput = Subject.of("FileInputStream", () -> new FileInputStream(file()));
    Subject fileOutput = Subject.of("FileOutputStream", () -> new FileOutputStream(file()));
    Subject fileReader = Subject.of("FileReader", () -> new FileReader(file()));
    Subject fileWriter =
        Subject.of("FileWriter", () -> new FileWriter(file())).with(String.class, () -> TEXT);
    return Map.ofEntries(
        entry("InputStream", inputStreams()),
        entry("FileInputStream", List.of(fileInput)),
        entry("OutputStream", outputStreams()),
        entry("FileOutputStream", List.of(fileOutput)),
        entry("Reader", readers()),
        entry("FileReader", List.of(fileReader)),
        entry(
            "BufferedReader",
            List.of(Subject.of("Files", () -> Files.newBufferedReader(path())))),
        entry("Writer", writers()),
        entry("FileWriter", List.of(fileWriter)),
        entry(
            "RandomAccessFile",
            List.of(Subject.of("rw", () -> new RandomAccessFile(file(), "rw")))),
        entry(
            "ByteChannel",
            List.of(Subject.of("Files", () -> Files.newByteChannel(path(), READ, WRITE)))),
        entry("FileChannel", List.of(fileChannel())),
        entry(
            "DirectoryStream",
            List.of(Subject.of("Files", () -> Files.newDirectoryStream(folder)))),
        entry("ZipFile", List.of(withEntry(Subject.of("ZipFile", () -> new ZipFile(archive))))),
        entry("JarFile", List.of(withEntry(Subject.of("JarFile", () -> new JarFile(archive))))));
  }

  private List<Subject> inputStreams() {
    return List.of(
        Subject.of("Files", () -> Files.newInputStream(path())),
        Subject.of("BufferedInputStream", () -> new BufferedInputStream(memory())),
        Subject.of("DataInputStream", () -> new DataInputStream(new FileInputStream(file()))),
        Subject.of("PushbackInputStream", () -> new PushbackInputStream(memory())),
        Subject.of("ZipInputStream", () -> new ZipInputStream(new FileInputStream(archive))),
        Subject.of("URL", () -> path().toUri().toURL().openStream()));
  }

  private List<Subject> outputStreams() {
    return List.of(
        Subject.of("Files", () -> Files.newOutputStream(path())),
        Subject.of("DataOutputStream", () -> new DataOutputStream(new FileOutputStream(file()))),
        Subject.of("GZIPOutputStream", () -> new GZIPOutputStream(new ByteArrayOutputStream())));
  }

  private List<Subject> readers() {
    return List.of(
        Subject.of("CharArrayReader", () -> new CharArrayReader(TEXT.toCharArray())),
        Subject.of("InputStreamReader", () -> new InputStreamReader(memory())),
        Subject.of("PushbackReader", () -> new PushbackReader(new StringReader(TEXT))),
        Subject.of("StringReader", () -> new StringReader(TEXT)));
  }

  private List<Subject> writers() {
    return List.of(
        Subject.of("BufferedWriter", () -> new BufferedWriter(new StringWriter())),
        Subject.of("OutputStreamWriter", () -> new OutputStreamWriter(new ByteArrayOutputStream())))
        .stream()
        .map(writer -> writer.with(String.class, () -> TEXT))
        .toList();
  }

  private Subject fileChannel() {
    return Subject.of("open", () -> FileChannel.open(path(), READ, WRITE))
        .with(FileChannel.MapMode.class, () -> FileChannel.MapMode.READ_ONLY)
        .with(ReadableByteChannel.class, () -> Channels.newChannel(memory()))
        .with(WritableByteChannel.class, () -> Channels.newChannel(new ByteArrayOutputStream()));
  }

  private static Subject withEntry(Subject archive) {
    return archive.with(ZipEntry.class, () -> new ZipEntry("x"));
  }

  private static InputStream memory() {
    return new ByteArrayInputStream(TEXT.getBytes());
  }

  private Path path() throws IOException {
    return Files.writeString(folder.resolve("text"), TEXT);
  }

  private File file() throws IOException {
    return path().toFile();
  }
}
