package io.evenkeel.integration.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.cli.internal.ChildProcess;
import io.evenkeel.cli.internal.CliRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Maven for a user's project. Its local repository holds what {@code mvn install} would put there,
 * and links to what the real one has downloaded.
 */
final class OutsideMaven {
  static final String VERSION = System.getProperty("evenkeel.version");

  private static final Path ROOT = Path.of("../..");

  private final Path repository;

  OutsideMaven(Path folder) throws IOException {
    repository = folder.resolve("repository");
    linkDownloads(Path.of(System.getProperty("local.repository")));
    install("parent", ROOT.resolve("pom.xml"), "pom");
    for (String module : List.of("protocol", "planner", "controller-actors", "storm-bridge")) {
      Path source = ROOT.resolve(module);
      install(
          module, source.resolve("target/evenkeel-%s-%s.jar".formatted(module, VERSION)), "jar");
      install(
          module,
          source.resolve(module.equals("storm-bridge") ? "dependency-reduced-pom.xml" : "pom.xml"),
          "pom");
    }
  }

  /** Asserts that the build succeeds. */
  void run(Path project, String... arguments) throws Exception {
    Path maven = Path.of(System.getProperty("maven.home"), "bin", "mvn");
    ProcessBuilder builder =
        new ProcessBuilder(maven.toString(), "-B", "-q", "-Dmaven.repo.local=" + repository)
            .directory(project.toFile());
    builder.command().addAll(List.of(arguments));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    CliRun build = ChildProcess.start(builder, project).finish();
    assertThat(build.status()).as(build.out()).isZero();
  }

  private void linkDownloads(Path real) throws IOException {
    try (Stream<Path> files = Files.walk(real)) {
      for (Path file : files.filter(one -> one.toString().matches(".*\\.(jar|pom)")).toList()) {
        Path link = repository.resolve(real.relativize(file));
        if (!real.relativize(file).startsWith("io/evenkeel")) {
          Files.createDirectories(link.getParent());
          Files.createSymbolicLink(link, file);
        }
      }
    }
  }

  private void install(String module, Path file, String extension) throws IOException {
    Path to =
        repository.resolve(
            "io/evenkeel/evenkeel-%1$s/%2$s/evenkeel-%1$s-%2$s.%3$s"
                .formatted(module, VERSION, extension));
    Files.createDirectories(to.getParent());
    Files.copy(file, to);
  }
}
