package shapes;

public class Door {
    private boolean isOpen;
    private boolean verbose;
    private int visitors;

    public void open() {
        if (isOpen) {
            throw new IllegalStateException();
        }
        isOpen = true;
    }

    public void shut() {
        requireOpen();
        isOpen = false;
    }

    public void pass() {
        requireOpen();
        visitors++;
    }

    public boolean isOpen() {
        return isOpen;
    }

    public void setVerbose(boolean verbose) {
        this.verbose = verbose;
    }

    public boolean isVerbose() {
        return verbose;
    }

    public int visitors() {
        return visitors;
    }

    private void requireOpen() {
        if (!isOpen) {
            throw new IllegalStateException();
        }
    }
}
