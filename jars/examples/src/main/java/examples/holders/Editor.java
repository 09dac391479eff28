package examples.holders;

final class Editor {
    private final Manuscript manuscript;

    Editor(Manuscript manuscript) {
        this.manuscript = manuscript;
    }

    void signOff() {
        manuscript.approve();
    }

    void publish() {
        manuscript.print();
    }
}
