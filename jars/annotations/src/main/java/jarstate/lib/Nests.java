package jarstate.lib;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The type's protocol is counted, like a reentrant lock's.
 *
 * <p>A call that leads from the initial state to another takes once. A call that the initial state
 * refuses, and that leads back to it, releases once.
 *
 * <pre>
 * Free = { void lock(): Held, drop: end }
 * Held = { void lock(): Held, void unlock(): Free }
 * </pre>
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface Nests {}
