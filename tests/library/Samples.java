import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Collector;
import java.util.stream.Collectors;

/** Arguments that suit most methods. */
final class Samples {
  private Samples() {}

  static Map<Class<?>, Callable<?>> defaults() {
    Map<Class<?>, Callable<?>> samples = new HashMap<>();
    samples.put(boolean.class, () -> true);
    samples.put(byte.class, () -> (byte) 1);
    samples.put(char.class, () -> 'x');
    samples.put(int.class, () -> 1);
    samples.put(long.class, () -> 1L);
    samples.put(double.class, () -> 1.0);
    samples.put(byte[].class, () -> new byte[512]);
    samples.put(char[].class, () -> "secret".toCharArray());
    samples.put(int[].class, () -> new int[] {1});
    samples.put(Object[].class, () -> new Object[0]);
    samples.put(String[].class, () -> new String[] {"x"});
    samples.put(Object.class, () -> "x");
    samples.put(String.class, () -> "x");
    samples.put(CharSequence.class, () -> "x");
    samples.put(StringBuffer.class, StringBuffer::new);
    samples.put(StringBuilder.class, StringBuilder::new);
    samples.put(ByteBuffer.class, () -> ByteBuffer.allocate(64));
    samples.put(CharBuffer.class, () -> CharBuffer.allocate(64));
    samples.put(OutputStream.class, ByteArrayOutputStream::new);
    samples.put(Writer.class, StringWriter::new);
    samples.put(Date.class, Date::new);
    samples.put(TimeUnit.class, () -> TimeUnit.SECONDS);
    samples.put(Collection.class, () -> List.<Callable<String>>of(() -> "x"));
    samples.put(Collector.class, Collectors::toList);
    samples.put(IntFunction.class, () -> (IntFunction<Object[]>) Object[]::new);
    return samples;
  }
}
