import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Writes every mutant of some jars as a class file into a folder, and prints a line about each.
 * Knows nothing of jarstate or its protocols.
 *
 * <p>Arguments: the folder, then the jars.
 */
final class Mutate {
  private final Path folder;
  private int written;

  private Mutate(Path folder) {
    this.folder = folder;
  }

  public static void main(String[] arguments) throws IOException, AnalyzerException {
    Mutate tool = new Mutate(Path.of(arguments[0]));
    for (String jar : Arrays.copyOfRange(arguments, 1, arguments.length)) {
      tool.mutateJar(Path.of(jar));
    }
  }

  private record Analysed(byte[] file, ClassNode type, Flow flow) {}

  private void mutateJar(Path jar) throws IOException, AnalyzerException {
    List<Analysed> methods = new ArrayList<>();
    for (byte[] file : classFiles(jar)) {
      ClassNode type = parse(file);
      for (MethodNode method : type.methods) {
        methods.add(new Analysed(file, type, new Flow(type.name, method)));
      }
    }
    Set<String> factories = factories(methods);
    for (Analysed original : methods) {
      int count = mutants(original.flow(), factories).size();
      for (int index = 0; index < count; index++) {
        write(jar, original, index, factories);
      }
    }
  }

  private static Set<String> factories(List<Analysed> methods) {
    Set<String> factories = new HashSet<>();
    for (int known = -1; known < factories.size(); ) {
      known = factories.size();
      for (Analysed candidate : methods) {
        MethodNode method = candidate.flow().method;
        if (method.desc.contains(")Ljava/")
            && new Resources(candidate.flow(), factories).isFactory()) {
          factories.add(candidate.type().name + "." + method.name + method.desc);
        }
      }
    }
    return factories;
  }

  private static List<Mutant> mutants(Flow flow, Set<String> factories) {
    List<Mutant> mutants = new ArrayList<>(new Resources(flow, factories).mutants());
    mutants.addAll(Locks.mutants(flow));
    return mutants;
  }

  private void write(Path jar, Analysed original, int index, Set<String> factories)
      throws IOException, AnalyzerException {
    ClassNode copy = parse(original.file());
    MethodNode method = copy.methods.get(original.type().methods.indexOf(original.flow().method));
    Mutant mutant = mutants(new Flow(copy.name, method), factories).get(index);
    mutant.applyTo(method);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    copy.accept(writer);
    String file = written++ + ".class";
    Files.write(folder.resolve(file), writer.toByteArray());
    System.out.printf(
        "%s\t%s\t%s\t%s\t%s\t%d\t%s.%s%n",
        file,
        jar.getFileName(),
        mutant.kind(),
        copy.name,
        method.name,
        mutant.line(),
        mutant.acquisition().owner,
        mutant.acquisition().name);
  }

  private static ClassNode parse(byte[] file) {
    ClassNode type = new ClassNode();
    new ClassReader(file).accept(type, 0);
    return type;
  }

  private static List<byte[]> classFiles(Path jar) throws IOException {
    List<byte[]> files = new ArrayList<>();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (entry.getName().endsWith(".class") && !entry.getName().startsWith("META-INF/")) {
          try (InputStream in = zip.getInputStream(entry)) {
            files.add(in.readAllBytes());
          }
        }
      }
    }
    return files;
  }
}
