class ByLongChain { // expect-in-file: illegal-call|unproven
  static class Node {
    final Gate gate;
    final Node next;

    Node(Gate gate, Node next) {
      this.gate = gate;
      this.next = next;
    }
  }

  static void run(int count) {
    Gate shared = new Gate();
    Node head = null;
    for (int i = 0; i < count; i++) {
      head = new Node(shared, head);
    }
    for (Node node = head; node != null; node = node.next) {
      node.gate.open();
    }
  }
}
