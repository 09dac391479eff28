package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Attaches a protocol to a class or interface. Subtypes without one of their own inherit it.
 *
 * <p>Put the protocol file in the same jar as the class, and the jar's users need no set-up.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface Typestate {
  /**
   * The protocol file, with or without {@code .protocol}.
   *
   * @return a path relative to the class's package folder
   */
  String value();
}
