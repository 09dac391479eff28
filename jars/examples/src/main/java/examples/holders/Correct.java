package examples.holders;

/** Two holders share one manuscript, and between them they follow its protocol. */
public final class Correct {
    public static void main(String[] args) {
        Manuscript manuscript = new Manuscript();
        Author author = new Author(manuscript);
        Editor editor = new Editor(manuscript);
        author.addChapter();
        editor.signOff();
        editor.publish();
    }
}
