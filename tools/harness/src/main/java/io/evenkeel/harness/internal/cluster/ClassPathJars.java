package io.evenkeel.harness.internal.cluster;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.Deflater;

/** Makes jars from what is on the command's class path. */
final class ClassPathJars {
  /** A class from each library that the examples' topologies need, and Storm's workers lack. */
  private static final List<String> LIBRARIES =
      List.of(
          "io.evenkeel.examples.WordCount",
          "io.evenkeel.bridge.KeyedBolt",
          "io.evenkeel.bridge.internal.codec.KryoCodec",
          "io.evenkeel.protocol.internal.key.Key",
          "com.dynatrace.hash4j.hashing.Hashing",
          "com.fasterxml.jackson.annotation.JsonValue",
          "com.fasterxml.jackson.core.JsonFactory",
          "com.fasterxml.jackson.databind.ObjectMapper",
          "com.fasterxml.jackson.dataformat.cbor.CBORFactory",
          "org.postgresql.Driver",
          "org.h2.Driver");

  private ClassPathJars() {}

  /** The examples and what they need, and the packages of the given classes, or their libraries. */
  static void writeTopology(Path jar, List<Class<?>> packages) throws IOException {
    Set<String> written = new HashSet<>();
    try (JarOutputStream out = open(jar, new Manifest())) {
      for (String library : LIBRARIES) {
        copy(origin(named(library)), "", out, written);
      }
      for (Class<?> member : packages) {
        String name = member.getPackageName();
        copy(
            origin(member),
            name.startsWith("io.evenkeel.") ? name.replace('.', '/') : "",
            out,
            written);
      }
    }
  }

  static void writeAgent(Path jar, Class<?> agent) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Premain-Class", agent.getName());
    try (JarOutputStream out = open(jar, manifest)) {
      copy(origin(agent), agent.getName().replace('.', '/') + ".class", out, new HashSet<>());
    }
  }

  private static JarOutputStream open(Path jar, Manifest manifest) throws IOException {
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    JarOutputStream out =
        new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)), manifest);
    out.setLevel(Deflater.BEST_SPEED);
    return out;
  }

  /** Copies a part of a jar, or of a folder of classes. */
  private static void copy(Path origin, String part, JarOutputStream out, Set<String> written)
      throws IOException {
    try (FileSystem zip = Files.isDirectory(origin) ? null : FileSystems.newFileSystem(origin)) {
      Path root = zip == null ? origin : zip.getPath("/");
      try (Stream<Path> files = Files.walk(root.resolve(part))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String name = root.relativize(file).toString();
          if (!name.startsWith("META-INF") && written.add(name)) {
            out.putNextEntry(new JarEntry(name));
            Files.copy(file, out);
          }
        }
      }
    }
  }

  private static Class<?> named(String name) {
    try {
      return Class.forName(name, false, ClassPathJars.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(name + " is not on the class path", e);
    }
  }

  private static Path origin(Class<?> type) {
    return Path.of(URI.create(type.getProtectionDomain().getCodeSource().getLocation().toString()));
  }
}
