package haggle;

/** Comes down by a step for each counter-offer, but never below its floor. */
public final class Seller {
    private static final int OPENING = 100;
    private static final int STEP = 10;
    private static final int FLOOR = 60;

    public static void main(String[] args) {
        SellerRole seller = new SellerRole();
        String item = seller.receive_askStrFromBuyer();
        int price = OPENING;
        while (true) {
            seller.send_quoteIntToBuyer(price);
            switch (seller.receive_SellerChoice1LabelFromBuyer()) {
                case COUNTER:
                    int offer = seller.receive_counterIntFromBuyer();
                    price = Math.max(price - STEP, Math.max(offer, FLOOR));
                    break;
                case ACCEPT:
                    seller.send_shipStrStrToCourier(item, seller.receive_acceptStrFromBuyer());
                    System.out.println("sold for " + price);
                    return;
                case LEAVE:
                    seller.receive_leaveFromBuyer();
                    seller.send_cancelToCourier();
                    System.out.println("no sale");
                    return;
            }
        }
    }
}
