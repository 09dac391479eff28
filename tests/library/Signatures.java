import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Looks up each class and method of the stubs below a folder by reflection, and compares
 * parameters, result and staticness. It shares no code with jarstate's own stub reader.
 */
final class Signatures {
  private static final Pattern PACKAGE = Pattern.compile("package (.*);");
  private static final Pattern CLASS = Pattern.compile("(?:class|interface|enum) (\\S+) \\{(})?");
  private static final Pattern MEMBER =
      Pattern.compile("(static )?(?:(\\S+) +)?(\\w+)\\((.*)\\);(?: // since (\\d+))?");

  private final List<String> problems = new ArrayList<>();
  private final Deque<Class<?>> enclosing = new ArrayDeque<>();
  private String currentPackage;
  private int members;

  public static void main(String[] arguments) throws IOException, ClassNotFoundException {
    Signatures signatures = new Signatures();
    try (Stream<Path> files = Files.walk(Path.of(arguments[0]))) {
      for (Path stub : files.filter(file -> file.toString().endsWith(".astub")).toList()) {
        for (String line : Files.readAllLines(stub)) {
          signatures.read(withoutAnnotationsAndGenerics(line).strip());
        }
      }
    }
    signatures.problems.forEach(System.out::println);
    System.out.println(signatures.members + " signatures");
    System.exit(signatures.problems.isEmpty() ? 0 : 1);
  }

  private static String withoutAnnotationsAndGenerics(String text) {
    return text.replaceAll("@\\w+(\\([^)]*\\))? ", "").replaceAll("<.*?>+", "").replace("  ", " ");
  }

  private void read(String line) throws ClassNotFoundException {
    Matcher packageLine = PACKAGE.matcher(line);
    Matcher classLine = CLASS.matcher(line);
    Matcher member = MEMBER.matcher(line);
    if (packageLine.matches()) {
      currentPackage = packageLine.group(1);
    } else if (classLine.matches()) {
      String prefix = enclosing.isEmpty() ? currentPackage + "." : enclosing.peek().getName() + "$";
      ClassLoader loader = Signatures.class.getClassLoader();
      Class<?> type = Class.forName(prefix + classLine.group(1), false, loader);
      if (classLine.group(2) == null) {
        enclosing.push(type);
      }
    } else if (line.equals("}")) {
      enclosing.pop();
    } else if (member.matches()) {
      String since = member.group(5);
      if (since == null || Integer.parseInt(since) <= Runtime.version().feature()) {
        check(enclosing.element(), member);
      }
    } else if (!line.isEmpty() && !line.startsWith("//") && !line.startsWith("import ")) {
      problems.add("cannot read: " + line);
    }
  }

  private void check(Class<?> type, Matcher member) {
    members++;
    Executable[] declared =
        member.group(2) == null ? type.getDeclaredConstructors() : type.getDeclaredMethods();
    if (Arrays.stream(declared).noneMatch(real -> declares(member, real))) {
      problems.add(type.getName() + " declares no " + member.group());
    }
  }

  private static boolean declares(Matcher member, Executable real) {
    String[] written = member.group(4).isEmpty() ? new String[0] : member.group(4).split(", ");
    Type[] parameters = real.getGenericParameterTypes();
    if (written.length != parameters.length
        || Modifier.isStatic(real.getModifiers()) != (member.group(1) != null)) {
      return false;
    }
    for (int i = 0; i < written.length; i++) {
      if (!denotes(written[i].split(" ")[0], parameters[i], real.getParameterTypes()[i])) {
        return false;
      }
    }
    return !(real instanceof Method method)
        || method.getName().equals(member.group(3))
            && denotes(member.group(2), method.getGenericReturnType(), method.getReturnType());
  }

  /** A single capital stands for any type variable. */
  private static boolean denotes(String written, Type generic, Class<?> erased) {
    String name = written.replace("...", "[]");
    return name.matches("[A-Z](\\[])?")
        ? !generic.getTypeName().contains(".") && erased.isArray() == name.endsWith("[]")
        : ("." + erased.getTypeName().replace('$', '.')).endsWith("." + name);
  }
}
