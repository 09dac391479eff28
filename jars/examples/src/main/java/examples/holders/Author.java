package examples.holders;

final class Author {
    private final Manuscript manuscript;

    Author(Manuscript manuscript) {
        this.manuscript = manuscript;
    }

    void addChapter() {
        manuscript.write("It was a long night. ");
    }
}
