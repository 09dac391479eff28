// needs-java: 17
class Patterns {
  int instanceTest(boolean some) {
    Object value = some ? "text" : null;
    return value instanceof String text ? text.length() : 0;
  }
}
