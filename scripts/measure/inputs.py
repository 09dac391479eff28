"""Generated inputs that grow in one direction at a time."""

import subprocess
import zipfile
from pathlib import Path

PACKAGE = b"org/apache/commons/io"
DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
DOOR = "class Door { native boolean step(); native void close(); }"
CLIENTS = 100


def renamed_copies(commons_io: Path, folder: Path, jars: int, copies_per_jar: int) -> None:
    """Each copy has a package of its own, of the old length so that class files stay valid."""
    with zipfile.ZipFile(commons_io) as original:
        names = [n for n in original.namelist() if n.startswith("org/") and n.endswith(".class")]
        classes = {name.encode(): original.read(name) for name in names}
    for jar in range(jars):
        with zipfile.ZipFile(folder / f"copy-{jar}.jar", "w", zipfile.ZIP_DEFLATED) as archive:
            for copy in range(jar * copies_per_jar, (jar + 1) * copies_per_jar):
                suffix = "".join(DIGITS[digit] for digit in divmod(copy, len(DIGITS)))
                package = PACKAGE[:-2] + suffix.encode()
                for name, content in classes.items():
                    entry = name.replace(PACKAGE, package).decode()
                    archive.writestr(entry, content.replace(PACKAGE, package), compresslevel=1)


def door_clients(folder: Path, uses_per_method: int, states: int) -> None:
    """Correct clients of a protocol that is a ring of states, with its `.config` beside them."""
    ring = "".join(
        f"  S{n} = {{ boolean step(): <true: S{(n + 1) % states}, false: S{n}>,"
        f" void close(): end{', drop: end' * (n == states - 1)} }}\n"
        for n in range(states)
    )
    (folder / "Door.protocol").write_text(f"typestate Door {{\n{ring}}}\n")
    (folder / "doors.config").write_text("Door=Door.protocol\n")
    use = "if (Math.random() < n) { Door d = new Door(); while (d.step()) { n++; } d.close(); }\n"
    body = f"{{ static void run(int n) {{\n{use * uses_per_method}}} }}\n"
    source = folder / "Clients.java"
    source.write_text(DOOR + "".join(f"class Client{n} {body}" for n in range(CLIENTS)))
    subprocess.run(["javac", "-d", folder, source], check=True)
