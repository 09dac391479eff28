package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The method calls the named method on the argument, unless the argument is null. */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.PARAMETER)
public @interface Calls {
  /**
   * The method called, such as {@code "close"}.
   *
   * @return the name of a method without parameters
   */
  String value();
}
