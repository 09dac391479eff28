import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;

/** Compiles once per line of a file, whose tab-separated words are the compiler's arguments. */
public final class CompileMany {
  private CompileMany() {}

  /** Takes the compiler, {@code javac} or {@code ecj}, and the file. */
  public static void main(String[] args) throws Exception {
    boolean succeeded = true;
    for (String job : Files.readAllLines(Path.of(args[1]))) {
      succeeded &= args[0].equals("ecj") ? ecj(job.split("\t")) : javac(job.split("\t"));
    }
    System.exit(succeeded ? 0 : 1);
  }

  private static boolean javac(String[] arguments) {
    return ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments) == 0;
  }

  /** By reflection, so that this file also compiles where ecj is not on the class path. */
  private static boolean ecj(String[] arguments) throws ReflectiveOperationException {
    PrintWriter messages = new PrintWriter(System.err, true);
    Class<?> progress = Class.forName("org.eclipse.jdt.core.compiler.CompilationProgress");
    return (Boolean)
        Class.forName("org.eclipse.jdt.core.compiler.batch.BatchCompiler")
            .getMethod("compile", String[].class, PrintWriter.class, PrintWriter.class, progress)
            .invoke(null, arguments, messages, messages, null);
  }
}
