package haggle;

/** Offers its budget, the first argument, until the seller meets it or stops coming down. */
public final class Buyer {
    public static void main(String[] args) {
        int budget = Integer.parseInt(args[0]);
        BuyerRole buyer = new BuyerRole();
        buyer.send_askStrToSeller("lamp");
        int previous = Integer.MAX_VALUE;
        int price = buyer.receive_quoteIntFromSeller();
        while (price > budget && price < previous) {
            buyer.send_COUNTERToSeller();
            buyer.send_counterIntToSeller(budget);
            previous = price;
            price = buyer.receive_quoteIntFromSeller();
        }
        if (price <= budget) {
            buyer.send_ACCEPTToSeller();
            buyer.send_acceptStrToSeller("1 Mill Lane");
            System.out.println("got the " + buyer.receive_deliveredStrFromCourier() + " for " + price);
        } else {
            buyer.send_LEAVEToSeller();
            buyer.send_leaveToSeller();
            System.out.println("left at " + price);
        }
    }
}
