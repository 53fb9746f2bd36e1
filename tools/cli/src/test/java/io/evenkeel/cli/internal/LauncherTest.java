package io.evenkeel.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The real script and JVM, in a tiny project whose Maven only hands over this test's class path.
 */
class LauncherTest {
  private static final String MAVEN =
      """
      #!/bin/sh
      cat >>eaten
      echo build | tee -a builds
      [ ! -e broken ] || exit 1
      mkdir -p tools/cli/target/launcher
      printf %s "$TEST_CLASS_PATH" >tools/cli/target/launcher/classpath
      """;

  @TempDir Path folder;
  private Path project;

  @BeforeEach
  void layOutProject() throws IOException {
    project = folder.resolve("my project");
    for (String file :
        List.of("pom.xml", ".mvn/jvm.config", "tools/cli/pom.xml", "tools/cli/src/main/A.java")) {
      Files.createDirectories(project.resolve(file).getParent());
      Files.writeString(project.resolve(file), file);
    }
    Files.copy(
        Path.of("../../evenkeel"), project.resolve("evenkeel"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(folder.resolve("link"), Path.of("my project/evenkeel"));
    Path maven = Files.createDirectory(folder.resolve("bin")).resolve("mvn");
    assertThat(Files.writeString(maven, MAVEN).toFile().setExecutable(true)).isTrue();
  }

  @Test
  void buildsOnlyWhenSourcesAreChangedAddedOrDeleted() throws Exception {
    assertThat(buildsAfterARun()).isEqualTo(1);
    assertThat(buildsAfterARun()).isEqualTo(1);
    Files.writeString(project.resolve("tools/cli/pom.xml"), "changed");
    assertThat(buildsAfterARun()).isEqualTo(2);
    Files.writeString(project.resolve("tools/cli/src/main/B.java"), "");
    assertThat(buildsAfterARun()).isEqualTo(3);
    Files.delete(project.resolve("tools/cli/src/main/A.java"));
    assertThat(buildsAfterARun()).isEqualTo(4);
  }

  @Test
  void concurrentFirstRunsBuildOnceAndLeaveStandardInputAlone() throws Exception {
    for (ChildProcess child :
        List.of(start("echo data | ./link -V"), start("echo data | ./link -V"))) {
      assertThat(child.finish().out()).startsWith("evenkeel ").hasLineCount(1);
    }
    assertThat(project.resolve("builds")).hasContent("build");
    assertThat(project.resolve("eaten")).isEmptyFile();
  }

  @Test
  void argumentsAreUtf8InTheCLocaleAndTheStatusIsTheCommands() throws Exception {
    CliRun run = start("LC_ALL=C ./link \"$(printf '\\303\\251 x')\"").finish();
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("'é x'");
    assertThat(folder.resolve("state")).doesNotExist();
  }

  @Test
  void failedBuildIsTriedAgain() throws Exception {
    Path broken = Files.createFile(project.resolve("broken"));
    CliRun run = start("./link -V").finish();
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("the build failed");
    Files.delete(broken);
    assertThat(buildsAfterARun()).isEqualTo(2);
  }

  @Test
  void missingJavaIsNamed() throws Exception {
    assertThat(start("JAVA_HOME=absent ./link -V").finish().err()).contains("needs JDK 17");
  }

  private int buildsAfterARun() throws Exception {
    CliRun run = start("./link --version").finish();
    assertThat(run.out()).as(run.err()).startsWith("evenkeel ");
    return Files.readAllLines(project.resolve("builds")).size();
  }

  private ChildProcess start(String script) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", script).directory(folder.toFile());
    Map<String, String> environment = builder.environment();
    environment.put("PATH", folder.resolve("bin") + ":" + environment.get("PATH"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put(
        "TEST_CLASS_PATH",
        Arrays.stream(System.getProperty("java.class.path").split(":"))
            .filter(entry -> Files.exists(Path.of(entry)))
            .collect(Collectors.joining(":")));
    return ChildProcess.start(builder, folder);
  }
}
