import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The JDK locks that one method both takes and releases, told apart by how it reaches them. */
final class Locks {
  private static final Set<String> TAKING = Set.of("lock", "lockInterruptibly", "tryLock");
  private static final int LONGEST_PATH = 5;

  private Locks() {}

  static List<Mutant> mutants(Flow flow) {
    Map<String, MethodInsnNode> taken = new LinkedHashMap<>();
    Map<String, List<Mutant.Release>> released = new HashMap<>();
    for (AbstractInsnNode instruction : flow.method.instructions) {
      if (instruction instanceof MethodInsnNode call
          && call.owner.startsWith("java/util/concurrent/locks/")) {
        String lock = path(flow, flow.receiver(call), LONGEST_PATH);
        if (TAKING.contains(call.name)) {
          taken.putIfAbsent(lock, call);
        } else if (call.name.equals("unlock") && call.desc.equals("()V")) {
          released
              .computeIfAbsent(lock, key -> new ArrayList<>())
              .add(new Mutant.Release(call, Mutant.RECEIVER));
        }
      }
    }
    taken.keySet().retainAll(released.keySet());
    return taken.entrySet().stream()
        .map(lock -> new Mutant("unlock", lock.getValue(), released.get(lock.getKey())))
        .toList();
  }

  private static String path(Flow flow, Set<AbstractInsnNode> origins, int steps) {
    return origins.stream().map(origin -> step(flow, origin, steps)).sorted().toList().toString();
  }

  private static String step(Flow flow, AbstractInsnNode origin, int steps) {
    if (origin instanceof VarInsnNode parameter) {
      return "parameter " + parameter.var;
    } else if (steps > 0 && origin instanceof FieldInsnNode field) {
      boolean isStatic = field.getOpcode() == Opcodes.GETSTATIC;
      return (isStatic ? field.owner : path(flow, flow.operand(field, 0), steps - 1)) + field.name;
    } else if (steps > 0 && origin instanceof MethodInsnNode call) {
      return path(flow, flow.receiver(call), steps - 1) + call.name;
    }
    return "instruction " + flow.method.instructions.indexOf(origin);
  }
}
