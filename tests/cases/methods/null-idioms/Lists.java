// Linked structures, whose links are null at the ends.
public class Lists {
  private static class Node {
    final String value;
    Node next;

    Node(String value) {
      this.value = value;
    }
  }

  private Node head;

  public void append(String value) {
    if (head == null) {
      head = new Node(value);
      return;
    }
    Node last = head;
    while (last.next != null) {
      last = last.next;
    }
    last.next = new Node(value);
  }

  public int characters() {
    int total = 0;
    for (Node node = head; node != null; node = node.next) {
      total += node.value.length();
    }
    return total;
  }

  public void reverse() {
    Node previous = null;
    while (head != null) {
      Node next = head.next;
      head.next = previous;
      previous = head;
      head = next;
    }
    head = previous;
  }

  public boolean isEmpty() {
    return head == null;
  }

  public String pop() {
    if (isEmpty()) {
      throw new IllegalStateException();
    }
    String value = head.value;
    head = head.next;
    return value;
  }

  public String second() {
    return head == null ? "" : head.next.value; // expect: null-dereference
  }
}
