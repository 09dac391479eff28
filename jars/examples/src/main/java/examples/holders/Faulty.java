package examples.holders;

/** What the editor does to the manuscript changes what the author may do. */
public final class Faulty {
    public static void main(String[] args) {
        Manuscript manuscript = new Manuscript();
        Editor editor = new Editor(manuscript);
        editor.signOff();
        new Author(manuscript).addChapter(); // expect: illegal-call
        editor.publish();
    }
}
