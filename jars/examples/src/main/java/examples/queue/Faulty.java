package examples.queue;

/** Removes a second parcel without asking whether there is one. */
public final class Faulty {
    public static void main(String[] args) {
        Parcel parcel = new Parcel("Ada");
        parcel.seal();
        ParcelQueue queue = new ParcelQueue();
        queue.add(parcel);
        queue.remove().deliver();
        queue.remove().deliver(); // expect: illegal-call
    }
}
