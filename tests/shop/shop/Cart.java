package shop;

public class Cart {
  public void addLate() {
    Order order = new Order();
    if (order.submit()) {
      order.add("tea"); // too late
      order.ship();
    }
  }

  public void neverShip() {
    Order order = new Order();
    order.submit();
  }
}
