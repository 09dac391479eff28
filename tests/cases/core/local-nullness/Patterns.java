// needs-java: 17
class Patterns {
  static int guardedByInstanceof(boolean inStock) {
    Object item = inStock ? new Book() : null;
    return item instanceof Book book ? book.pages : 0;
  }
}
