package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The object is in one of these states when the method returns.
 *
 * <p>On a parameter it speaks of the borrowed argument. On a method or constructor it speaks of
 * the result, which the caller then owns.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.PARAMETER, ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface Ensures {
  /**
   * The states that the method promises.
   *
   * @return state names of the type's protocol
   */
  String[] value();
}
