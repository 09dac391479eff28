import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The resources that one method opens. A resource and its wrappers count as one. */
final class Resources {
  private static final Pattern OPENS =
      Pattern.compile(
          String.join(
              "|",
              "java/io/File(InputStream|OutputStream|Reader|Writer)\\.<init>\\((?!.*Descriptor).*",
              "java/io/(RandomAccessFile|PrintStream|PrintWriter)\\.<init>\\(L.*?/(File|String);.*",
              "java/util/(zip/ZipFile|jar/JarFile)\\.<init>.*",
              "java/util/Scanner\\.<init>\\(L[^;]*/(File|Path);.*",
              "java/net/(Server|Datagram|Multicast)?Socket\\.<init>.*",
              "java/net/ServerSocket\\.accept.*",
              "javax/net/.*Factory\\.create(Server)?Socket\\((?!Ljava/net/Socket;).*",
              "java/net/(URL\\.openStream|\\w*URLConnection\\.getInputStream).*",
              "java/lang/(Class|ClassLoader)\\.get(System)?ResourceAsStream.*",
              "java/nio/file/Files\\.(new\\w+|lines|list|walk|find)\\(.*",
              "java/nio/channels/\\w+\\.open\\(.*",
              "javax?/sql/(DriverManager|DataSource)\\.getConnection.*",
              "java/sql/DatabaseMetaData\\..*\\)Ljava/sql/ResultSet;"));
  private static final Pattern STATEMENT =
      Pattern.compile("java/sql/Connection\\.(createStatement|prepareStatement|prepareCall).*");
  private static final Pattern VIEW =
      Pattern.compile("java/(io/\\w+\\.getChannel|net/Socket\\.get(In|Out)putStream)\\(.*");

  private final Flow flow;
  private final List<MethodInsnNode> calls = new ArrayList<>();
  private final List<Resource> resources = new ArrayList<>();

  /** The call that opened it, and the instructions whose results stand for it. */
  private record Resource(MethodInsnNode opening, Set<AbstractInsnNode> values) {}

  /** {@code factories} are the jar's own methods that return what they have opened. */
  Resources(Flow flow, Set<String> factories) {
    this.flow = flow;
    for (AbstractInsnNode instruction : flow.method.instructions) {
      if (instruction instanceof MethodInsnNode call) {
        calls.add(call);
      }
    }
    for (MethodInsnNode call : calls) {
      Set<AbstractInsnNode> made = isConstructor(call) ? flow.receiver(call) : Set.of(call);
      if (OPENS.matcher(name(call)).matches()
          || factories.contains(name(call))
          || STATEMENT.matcher(name(call)).matches() && !isClosed(flow.receiver(call))) {
        resources.add(new Resource(call, new HashSet<>(made)));
      } else if (isConstructor(call)) {
        join(flow.arguments(call), made);
      } else if (VIEW.matcher(name(call)).matches()) {
        join(flow.receiver(call), made);
      }
    }
    // One close() that may meet either of two resources cannot be removed for just one.
    for (MethodInsnNode call : calls) {
      if (isClose(call)) {
        join(flow.receiver(call), Set.of());
      }
    }
  }

  static String name(MethodInsnNode call) {
    return call.owner + "." + call.name + call.desc;
  }

  /** Whether the method returns something opened here and, besides null, nothing else. */
  boolean isFactory() {
    Set<AbstractInsnNode> returned = new HashSet<>();
    for (AbstractInsnNode instruction : flow.method.instructions) {
      if (instruction.getOpcode() == Opcodes.ARETURN) {
        returned.addAll(flow.operand(instruction, 0));
      } else if (instruction.getOpcode() == Opcodes.PUTFIELD
          && !meeting(flow.operand(instruction, 0)).isEmpty()) {
        return false;
      }
    }
    returned.removeIf(origin -> origin.getOpcode() == Opcodes.ACONST_NULL);
    return flow.method.desc.matches(".*\\)Ljava/(io|nio|net|sql|util/zip|util/jar)/.*")
        && !returned.isEmpty()
        && returned.stream().noneMatch(origin -> meeting(Set.of(origin)).isEmpty());
  }

  List<Mutant> mutants() {
    List<Mutant> mutants = new ArrayList<>();
    for (Resource resource : resources) {
      List<Mutant.Release> releases = releases(resource.values());
      if (!releases.isEmpty()) {
        mutants.add(new Mutant("close", resource.opening(), releases));
      }
    }
    return mutants;
  }

  private boolean isClosed(Set<AbstractInsnNode> origins) {
    return meeting(origins).stream().anyMatch(parent -> !releases(parent.values()).isEmpty());
  }

  /** Calls of close(), and of helpers with "close" in their name. */
  private List<Mutant.Release> releases(Set<AbstractInsnNode> values) {
    List<Mutant.Release> releases = new ArrayList<>();
    for (MethodInsnNode call : calls) {
      if (isClose(call) && !Collections.disjoint(flow.receiver(call), values)) {
        releases.add(new Mutant.Release(call, Mutant.RECEIVER));
      } else if (call.name.toLowerCase(Locale.ROOT).contains("close")) {
        for (int index = 0; index < Flow.arity(call); index++) {
          if (!Collections.disjoint(flow.argument(call, index), values)) {
            releases.add(new Mutant.Release(call, index));
          }
        }
      }
    }
    return releases;
  }

  private void join(Set<AbstractInsnNode> origins, Set<AbstractInsnNode> more) {
    List<Resource> met = meeting(origins);
    if (!met.isEmpty()) {
      met.get(0).values().addAll(more);
      for (Resource other : met.subList(1, met.size())) {
        met.get(0).values().addAll(other.values());
        resources.remove(other);
      }
    }
  }

  private List<Resource> meeting(Set<AbstractInsnNode> origins) {
    return resources.stream().filter(it -> !Collections.disjoint(it.values(), origins)).toList();
  }

  private static boolean isConstructor(MethodInsnNode call) {
    return call.name.equals("<init>");
  }

  private static boolean isClose(MethodInsnNode call) {
    return call.name.equals("close") && call.desc.equals("()V");
  }
}
