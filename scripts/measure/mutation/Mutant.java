import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** One resource of one method, with all the calls there that release it. */
record Mutant(String kind, MethodInsnNode acquisition, List<Release> releases) {
  static final int RECEIVER = -1;

  /** The resource is this argument of the call, or its receiver. */
  record Release(MethodInsnNode call, int position) {}

  int line() {
    for (AbstractInsnNode at = acquisition; at != null; at = at.getPrevious()) {
      if (at instanceof LineNumberNode number) {
        return number.line;
      }
    }
    return 0;
  }

  void applyTo(MethodNode method) {
    for (Release release : releases) {
      if (release.position() == RECEIVER) {
        method.instructions.set(release.call(), new InsnNode(Opcodes.POP));
      } else {
        method.instructions.insertBefore(release.call(), nullInstead(release, method.maxLocals));
      }
    }
  }

  /** A helper may close other things as well, so it stays and gets null for this one. */
  private static InsnList nullInstead(Release release, int firstFreeLocal) {
    Type[] types = Type.getArgumentTypes(release.call().desc);
    InsnList code = new InsnList();
    code.add(new InsnNode(Opcodes.POP));
    code.add(new InsnNode(Opcodes.ACONST_NULL));
    for (int index = release.position() + 1; index < types.length; index++) {
      int local = firstFreeLocal + 2 * index;
      code.insert(new VarInsnNode(types[index].getOpcode(Opcodes.ISTORE), local));
      code.add(new VarInsnNode(types[index].getOpcode(Opcodes.ILOAD), local));
    }
    return code;
  }
}
