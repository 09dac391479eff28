package shapes;

/** Has none of its parent's guards. */
public class Archway extends Door {
    @Override
    public void open() {}

    @Override
    public void shut() {}

    @Override
    public void pass() {}
}
