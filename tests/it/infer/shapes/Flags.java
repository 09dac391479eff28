package shapes;

class Download {
    enum Phase { NEW, IN_PROGRESS, DONE }

    private Phase phase = Phase.NEW;

    void start() {
        expect(Phase.NEW);
        phase = Phase.IN_PROGRESS;
    }

    Phase poll() {
        expect(Phase.IN_PROGRESS);
        if (Math.random() < 0.5) {
            phase = Phase.DONE;
        }
        return phase;
    }

    void save() {
        expect(Phase.DONE);
    }

    private void expect(Phase expected) {
        if (phase != expected) {
            throw new IllegalStateException();
        }
    }
}

class Pump {
    private boolean enabled;

    void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    void run() {
        if (!enabled) {
            throw new IllegalStateException();
        }
    }
}

/** Another object resets its flag, so the flag says nothing about the calls of a client. */
class Lender {
    private boolean lent;

    Runnable lend() {
        if (lent) {
            throw new IllegalStateException();
        }
        lent = true;
        return () -> lent = false;
    }
}

/** Seven settings make 128 field states, and none of them matters. */
class Printer {
    private boolean a, b, c, d, e, f, g, closed;

    void a() { a = true; }
    void b() { b = true; }
    void c() { c = true; }
    void d() { d = true; }
    void e() { e = true; }
    void f() { f = true; }
    void g() { g = true; }
    void close() { closed = true; }

    int print() {
        if (closed) {
            throw new IllegalStateException();
        }
        return a && b && c && d && e && f && g ? 1 : 0;
    }
}

/** Each part may be set once. */
class Form {
    private String name, street, town;

    void name() { name = once(name); }
    void street() { street = once(street); }
    void town() { town = once(town); }

    private static String once(String old) {
        if (old != null) {
            throw new IllegalStateException();
        }
        return "set";
    }
}
