package io.evenkeel.integration.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Builds what a worker of the first release runs, from the repository's history. */
public final class ReleasedBridge {
  private static final String COMMIT = "f067a3ff67333129f9b1b82e815544cbb22049e7";

  private ReleasedBridge() {}

  /** Answers the folder of its classes. Skips the test where there is no such history. */
  public static Path build(Path folder) throws IOException, InterruptedException {
    return build(folder, "protocol/src/main/java", "storm-bridge/src/main/java");
  }

  /** Compiles the sources under these paths, and copies their resources. */
  static Path build(Path folder, String... paths) throws IOException, InterruptedException {
    assumeTrue(git("cat-file", "-e", COMMIT) == 0, "this checkout's history lacks " + COMMIT);
    Path archive = folder.resolve("released.zip");
    assertThat(
            git(
                Stream.concat(Stream.of("archive", "--output=" + archive, COMMIT), Stream.of(paths))
                    .toArray(String[]::new)))
        .isZero();

    Path classes = Files.createDirectory(folder.resolve("released"));
    List<String> options =
        List.of(
            "-proc:none",
            "-parameters",
            "-encoding",
            "UTF-8",
            "-d",
            classes.toString(),
            "-cp",
            System.getProperty("java.class.path"));
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    StringWriter errors = new StringWriter();
    try (FileSystem zip = FileSystems.newFileSystem(archive);
        Stream<Path> all = Files.walk(zip.getPath("/"));
        StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8)) {
      List<Path> archived = all.filter(Files::isRegularFile).toList();
      for (Path file : archived) {
        String[] split = file.toString().split("/src/main/resources/", 2);
        if (split.length == 2) {
          Files.createDirectories(classes.resolve(split[1]).getParent());
          Files.copy(file, classes.resolve(split[1]));
        }
      }
      var sources =
          files.getJavaFileObjectsFromPaths(
              archived.stream().filter(path -> path.toString().endsWith(".java")).toList());
      boolean compiled = javac.getTask(errors, files, null, options, null, sources).call();
      assertThat(compiled).as(errors.toString()).isTrue();
    }
    return classes;
  }

  private static int git(String... args) throws InterruptedException {
    List<String> command = new ArrayList<>(List.of("git", "-C", "../.."));
    command.addAll(List.of(args));
    try {
      Process git = new ProcessBuilder(command).redirectErrorStream(true).start();
      git.getInputStream().transferTo(System.out);
      return git.waitFor();
    } catch (IOException e) {
      return abort("git is needed for the released sources: " + e.getMessage());
    }
  }
}
