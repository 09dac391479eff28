package examples.queue;

/** Every parcel that enters the queue is proved to be delivered. */
public final class Correct {
    public static void main(String[] args) {
        ParcelQueue queue = new ParcelQueue();
        for (String recipient : new String[] {"Ada", "Ben", "Cleo"}) {
            Parcel parcel = new Parcel(recipient);
            parcel.seal();
            queue.add(parcel);
        }
        while (!queue.isEmpty()) {
            queue.remove().deliver();
        }
    }
}
