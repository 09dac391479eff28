package haggle;

/** Takes no part in the haggling, and hears only how it ended. */
public final class Courier {
    public static void main(String[] args) {
        CourierRole courier = new CourierRole();
        if (courier.receive_CourierChoice1LabelFromSeller() == CourierChoice1.SHIP) {
            CourierPayload1 parcel = courier.receive_shipStrStrFromSeller();
            courier.send_deliveredStrToBuyer(parcel.item);
            System.out.println("drove to " + parcel.address);
        } else {
            courier.receive_cancelFromSeller();
            System.out.println("stayed home");
        }
    }
}
