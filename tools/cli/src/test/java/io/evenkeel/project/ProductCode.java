package io.evenkeel.project;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.Location;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What has a source under some module's {@code src/main}: no test, and nothing generated or shaded.
 */
final class ProductCode {
  private static final Path ROOT = Path.of("../..");
  private static final String SOURCES = "src/main/java";
  private static final List<Path> MODULES =
      Stream.of(ROOT, ROOT.resolve("tools"))
          .flatMap(folder -> Arrays.stream(folder.toFile().listFiles()))
          .map(File::toPath)
          .filter(module -> Files.isDirectory(module.resolve(SOURCES)))
          .toList();

  static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ProductCode::hasSource)
          .importPackages("io.evenkeel");

  private ProductCode() {}

  static Map<Path, Long> linesByModule() {
    return MODULES.stream().collect(Collectors.toMap(module -> module, ProductCode::lines));
  }

  private static boolean hasSource(Location location) {
    String source =
        location.asURI().toString().replaceFirst(".*/(io/evenkeel/[^$.]+).*", "$1.java");
    return MODULES.stream()
        .anyMatch(module -> Files.exists(module.resolve(SOURCES).resolve(source)));
  }

  private static long lines(Path module) {
    try (Stream<Path> files = Files.walk(module.resolve(SOURCES))) {
      long lines = 0;
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        lines += Files.readAllLines(file).size();
      }
      return lines;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
