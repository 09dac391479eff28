package remote;

/** Prints the first line of each file named, and then what files there are. */
public final class Head {
    public static void main(String[] names) {
        RemoteFile file = new RemoteFile();
        for (String name : names) {
            if (file.open(name) && file.hasNext()) {
                System.out.println(name + ": " + file.next());
                if (file.hasNext()) {
                    System.out.println("...");
                    file.close();
                }
            }
        }
        Catalogue catalogue = file.handOver();
        System.out.println("files: " + catalogue.names());
        catalogue.quit();
    }
}
