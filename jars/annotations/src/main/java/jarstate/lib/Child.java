package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The result is a new object that is finished when the receiver is, as a statement is with its
 * connection.
 *
 * <p>The caller must finish it only if it does not have to finish the receiver. A getter of the
 * child for the receiver's type gives the receiver.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Child {}
