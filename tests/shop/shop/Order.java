package shop;

@jarstate.lib.Typestate("Order")
public class Order {
  public void add(String item) {}

  public boolean submit() {
    return System.nanoTime() > 0;
  }

  public void ship() {}
}
