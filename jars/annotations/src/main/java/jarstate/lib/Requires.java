package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The argument must be in one of these states.
 *
 * <p>Alone, it takes the object from the caller: the method must finish the protocol or pass the
 * object on. With {@link Ensures} beside it, the object is only borrowed.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.PARAMETER)
public @interface Requires {
  /**
   * The states that the method accepts.
   *
   * @return state names of the parameter type's protocol
   */
  String[] value();
}
