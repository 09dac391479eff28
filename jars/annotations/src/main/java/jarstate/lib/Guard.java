package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The method tests this argument, so that its caller knows more afterwards. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.PARAMETER)
public @interface Guard {
  /**
   * The test.
   *
   * @return what the caller may conclude
   */
  Kind value();

  /** What a call tells about its argument. */
  enum Kind {
    /** The method returns only if the argument is not null. */
    NON_NULL,
    /** The method returns only if the argument is true. */
    TRUE,
    /** The method returns only if the argument is false. */
    FALSE,
    /** The result is true exactly if the argument is null. */
    RESULT_IS_NULL,
    /** The result is true exactly if the argument is not null. */
    RESULT_IS_NON_NULL
  }
}
