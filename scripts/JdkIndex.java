import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.attribute.InnerClassesAttribute;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.module.ModuleDescriptor;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/** Writes the index of the JDK's public types. src/program/jdk/mod.rs describes the format. */
final class JdkIndex {
    private static final int CLASSES_PER_BLOCK = 8;
    private static final int VISIBLE = ClassFile.ACC_PUBLIC | ClassFile.ACC_PROTECTED;

    private JdkIndex() {}

    /** Takes the output folder, then the homes of the JDKs, newest first. */
    public static void main(String[] arguments) throws IOException {
        SortedMap<String, List<ClassModel>> versions = new TreeMap<>();
        for (String home : List.of(arguments).subList(1, arguments.length)) {
            for (ClassModel type : publicTypes(home)) {
                versions.computeIfAbsent(name(type), _ -> new ArrayList<>()).add(type);
            }
        }
        Path folder = Path.of(arguments[0]);
        byte[] classes = pack(versions.values().stream().map(JdkIndex::outline).toList());
        Files.write(folder.resolve("classes.bin"), classes);
        Files.writeString(folder.resolve("classes.txt"), String.join("\n", versions.keySet()) + "\n");
        System.out.printf("%d classes in %d bytes%n", versions.size(), classes.length);
    }

    /** The public types of exported packages, and all their supertypes. */
    private static Collection<ClassModel> publicTypes(String home) throws IOException {
        Map<String, ClassModel> all = new HashMap<>();
        Set<String> exported = new HashSet<>();
        try (FileSystem image = FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", home));
                Stream<Path> files = Files.walk(image.getPath("/modules"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".class")).toList()) {
                byte[] bytes = Files.readAllBytes(file);
                ClassModel type = ClassFile.of().parse(bytes);
                if (type.isModuleInfo()) {
                    ModuleDescriptor.read(ByteBuffer.wrap(bytes)).exports().stream()
                            .filter(export -> !export.isQualified())
                            .forEach(export -> exported.add(export.source()));
                } else {
                    all.put(name(type), type);
                }
            }
        }
        Map<String, ClassModel> kept = new HashMap<>();
        for (ClassModel type : all.values()) {
            if (isVisible(type.flags().flagsMask())
                    && exported.contains(type.thisClass().asSymbol().packageName())) {
                keepWithSupertypes(type, all, kept);
            }
        }
        return kept.values();
    }

    private static void keepWithSupertypes(
            ClassModel type, Map<String, ClassModel> all, Map<String, ClassModel> kept) {
        if (kept.put(name(type), type) == null) {
            Stream.concat(type.superclass().stream(), type.interfaces().stream())
                    .map(ClassEntry::asInternalName)
                    .forEach(parent -> keepWithSupertypes(all.get(parent), all, kept));
        }
    }

    /** The newest version's header, with the visible members of all versions. */
    private static byte[] outline(List<ClassModel> versions) {
        ClassModel newest = versions.getFirst();
        return ClassFile.of().build(newest.thisClass().asSymbol(), out -> {
            out.withFlags(newest.flags().flagsMask()).withInterfaces(newest.interfaces());
            newest.superclass().ifPresent(out::withSuperclass);
            newest.findAttribute(Attributes.innerClasses()).stream()
                    .flatMap(table -> table.classes().stream())
                    .filter(row -> row.innerClass().asInternalName().equals(name(newest)))
                    .forEach(row -> out.with(InnerClassesAttribute.of(row)));
            Set<String> seen = new HashSet<>();
            for (ClassModel version : versions) {
                version.fields().forEach(field -> copy(field, seen, out));
                version.methods().forEach(method -> copy(method, seen, out));
            }
        });
    }

    private static void copy(FieldModel field, Set<String> seen, ClassBuilder out) {
        int flags = field.flags().flagsMask();
        if (isVisible(flags) && seen.add(field.fieldName() + ":" + field.fieldType())) {
            out.withField(field.fieldName(), field.fieldType(), copy -> {
                copy.withFlags(flags);
                field.findAttribute(Attributes.constantValue()).ifPresent(copy::with);
                field.findAttribute(Attributes.signature()).ifPresent(copy::with);
            });
        }
    }

    private static void copy(MethodModel method, Set<String> seen, ClassBuilder out) {
        int flags = method.flags().flagsMask();
        if (isVisible(flags) && seen.add(method.methodName() + ":" + method.methodType())) {
            out.withMethod(method.methodName(), method.methodType(), flags, copy -> {
                method.findAttribute(Attributes.exceptions()).ifPresent(copy::with);
                method.findAttribute(Attributes.signature()).ifPresent(copy::with);
            });
        }
    }

    private static byte[] pack(List<byte[]> classes) throws IOException {
        var index = new ByteArrayOutputStream();
        var table = new DataOutputStream(index);
        var blocks = new ByteArrayOutputStream();
        for (List<byte[]> block : classes.stream().gather(Gatherers.windowFixed(CLASSES_PER_BLOCK)).toList()) {
            int inflatedSize = deflate(block, blocks);
            table.writeInt(blocks.size());
            table.writeInt(inflatedSize);
        }
        blocks.writeTo(index);
        return index.toByteArray();
    }

    private static int deflate(List<byte[]> block, ByteArrayOutputStream blocks) throws IOException {
        try (var deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
                var out = new DataOutputStream(new DeflaterOutputStream(blocks, deflater))) {
            for (byte[] bytes : block) {
                out.writeInt(bytes.length);
                out.write(bytes);
            }
            return out.size();
        }
    }

    private static boolean isVisible(int flags) {
        return (flags & VISIBLE) != 0;
    }

    private static String name(ClassModel type) {
        return type.thisClass().asInternalName();
    }
}
