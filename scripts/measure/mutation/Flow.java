import java.util.HashSet;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Which instructions may have made each operand in a method, seen through copies and casts. */
final class Flow {
  final MethodNode method;
  private final Frame<SourceValue>[] frames;

  Flow(String owner, MethodNode method) throws AnalyzerException {
    this.method = method;
    frames = new Analyzer<>(new Origins()).analyze(owner, method);
  }

  /** The origins of the operand that lies {@code depth} below the top of the stack. */
  Set<AbstractInsnNode> operand(AbstractInsnNode user, int depth) {
    Frame<SourceValue> frame = frames[method.instructions.indexOf(user)];
    return frame == null ? Set.of() : frame.getStack(frame.getStackSize() - 1 - depth).insns;
  }

  Set<AbstractInsnNode> receiver(MethodInsnNode call) {
    return call.getOpcode() == Opcodes.INVOKESTATIC ? Set.of() : operand(call, arity(call));
  }

  Set<AbstractInsnNode> argument(MethodInsnNode call, int index) {
    return operand(call, arity(call) - 1 - index);
  }

  Set<AbstractInsnNode> arguments(MethodInsnNode call) {
    Set<AbstractInsnNode> all = new HashSet<>();
    for (int index = 0; index < arity(call); index++) {
      all.addAll(argument(call, index));
    }
    return all;
  }

  static int arity(MethodInsnNode call) {
    return Type.getArgumentCount(call.desc);
  }

  private static final class Origins extends SourceInterpreter {
    Origins() {
      super(Opcodes.ASM9);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode copy, SourceValue value) {
      // A parameter has no instruction that makes it, so its load stands in.
      return value.insns.isEmpty() ? super.copyOperation(copy, value) : value;
    }

    @Override
    public SourceValue unaryOperation(AbstractInsnNode operation, SourceValue value) {
      return operation.getOpcode() == Opcodes.CHECKCAST
          ? value
          : super.unaryOperation(operation, value);
    }
  }
}
