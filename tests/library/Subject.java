import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** A way to make real objects of one kind, with an argument of each type for calls on them. */
record Subject(String name, Callable<?> factory, Map<Object, Callable<?>> arguments) {
  static Subject of(String name, Callable<?> factory) {
    return new Subject(name, factory, new HashMap<>(Samples.defaults()));
  }

  Subject with(Class<?> type, Callable<?> argument) {
    arguments.put(type, argument);
    return this;
  }

  Subject withIn(String method, Class<?> type, Callable<?> argument) {
    arguments.put(List.of(method, type), argument);
    return this;
  }

  /** Gives all the arguments of one overload. */
  Subject calling(String method, Object... values) {
    arguments.put(List.of(method, values.length), () -> values);
    return this;
  }

  /** What a call returned, or what it threw. */
  record Result(Object value, Throwable thrown) {}

  Result call(Object receiver, Method method) throws Exception {
    Callable<?> given = arguments.get(List.of(method.getName(), method.getParameterCount()));
    Object[] values =
        given != null
            ? (Object[]) given.call()
            : Arrays.stream(method.getParameterTypes()).map(t -> argument(method, t)).toArray();
    try {
      return new Result(method.invoke(receiver, values), null);
    } catch (InvocationTargetException refusal) {
      return new Result(null, refusal.getCause());
    }
  }

  /** An interface without a sample gets an object that does nothing, and a class gets null. */
  private Object argument(Method method, Class<?> type) {
    Callable<?> sample =
        arguments.getOrDefault(List.of(method.getName(), type), arguments.get(type));
    if (sample != null) {
      try {
        return sample.call();
      } catch (Exception e) {
        throw new AssertionError("no sample of " + type, e);
      }
    }
    return type.isInterface() ? idle(type) : null;
  }

  private static Object idle(Class<?> type) {
    return Proxy.newProxyInstance(
        Subject.class.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, values) -> {
          Class<?> result = method.getReturnType();
          return result.isInterface() ? idle(result) : result == String.class ? "idle" : null;
        });
  }
}
