package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Suppresses findings in a class or method, and in the lambdas and classes inside it.
 *
 * <p>{@code @SuppressWarnings} cannot do this, because it never reaches a class file.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.TYPE, ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface Suppress {
  /**
   * The rules to suppress, such as {@code "illegal-call"}.
   *
   * @return rule names; none, or {@code "all"}, stands for every rule
   */
  String[] value() default {};

  /**
   * Why the findings do not matter.
   *
   * @return a note for readers of the code
   */
  String reason() default "";
}
