package shop;

/** One correct way to sell a book, and four mistakes that javac accepts. */
public final class Checkout {
    private Checkout() {}

    public static void sell(Customer customer) {
        Order order = new Order();
        order.add("book");
        if (!order.pay(customer.credit())) {
            return;
        }
        String address = customer.address();
        if (address == null) {
            order.refund();
        } else {
            order.ship(address);
        }
    }

    /** Ships even if the payment was declined. */
    public static void ignorePayment(Customer customer) {
        Order order = new Order();
        order.pay(customer.credit());
        order.ship("the front desk"); // expect: illegal-call
    }

    /** Keeps the money when there is no address. */
    public static void forgetRefund(Customer customer) {
        String address = customer.address();
        Order order = new Order(); // expect: incomplete-protocol
        if (order.pay(customer.credit()) && address != null) {
            order.ship(address);
        }
    }

    /** Hands the warehouse an order that nobody paid for. */
    public static void skipPayment() {
        Order order = new Order();
        order.add("book");
        Warehouse.dispatch(order); // expect: contract-violation
    }

    /** Not every customer has an address. */
    public static String label(Customer customer) {
        return customer.address().trim(); // expect: null-dereference
    }
}
