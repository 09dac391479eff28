import jarstate.lib.NonNull;
import kotlin.coroutines.Continuation;
import org.jspecify.annotations.NullMarked;

@NullMarked
class Contracts {
  private String name = "";

  void breaksOnlyTheDefault() {
    name = null;
  }

  @NonNull
  String breaksAnAnnotation() {
    return null; // expect: contract-violation
  }

  native Object suspending(@NonNull String text, Continuation rest);

  Object resumesAsKotlinDoes(Continuation rest) {
    return suspending(null, rest);
  }
}
