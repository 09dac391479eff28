package sample;

import java.io.IOException;
import java.io.Reader;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.List;
import java.util.function.Supplier;

@Sample.Kept(value = {"a", "é\0😀"}, kind = Sample.Kind.B, flag = true, nested = @Deprecated(since = "1"))
@Sample.Dropped("one")
public abstract class Sample implements Runnable, Comparable<Sample> {
    enum Kind { A, B }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Kept {
        String[] value() default {};
        Kind kind() default Kind.A;
        boolean flag() default false;
        Deprecated nested() default @Deprecated;
    }

    @interface Dropped { String value(); }

    @Target(ElementType.TYPE_USE)
    @interface Use {}

    record Pair(long left, double right) {}

    private class Inner {}

    static final long BIG = 1L << 40;
    @Use Inner inner;
    List<@Use String> names;
    @Use String[] elements;

    protected abstract @Use String annotated(int plain, @Kept @Dropped("two") @Use Object both);

    int read(Reader reader) throws IOException, InterruptedException {
        int first = reader.read();
        try (reader) {
            return first + 100_000;
        } catch (IllegalStateException refused) {
            return (int) (first * 1.5f);
        }
    }

    Supplier<Object> closure(String prefix) {
        return () -> prefix + names;
    }

    Object anonymous() {
        return new Object() {};
    }
}
