/**
 * Annotations that jarstate reads from class files and {@code .astub} files. None is needed at run
 * time.
 *
 * <ul>
 *   <li>Protocols and contracts: {@link jarstate.lib.Typestate}, {@link jarstate.lib.Requires},
 *       {@link jarstate.lib.Ensures}.
 *   <li>Nullness: {@link jarstate.lib.NonNull}, {@link jarstate.lib.Nullable}, {@link
 *       jarstate.lib.CheckForNull}, {@link jarstate.lib.Guard}.
 *   <li>Findings: {@link jarstate.lib.Suppress}.
 *   <li>The rest describe code that jarstate cannot read. The built-in JDK stubs use them too.
 * </ul>
 */
package jarstate.lib;
