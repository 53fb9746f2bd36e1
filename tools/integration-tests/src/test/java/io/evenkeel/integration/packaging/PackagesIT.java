package io.evenkeel.integration.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.cli.internal.ChildProcess;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.integration.support.FreePorts;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code mvn package} made, used as by someone who has nothing else. */
class PackagesIT {
  private static final String VERSION = OutsideMaven.VERSION;
  private static final String BRIDGE = "evenkeel-storm-bridge-" + VERSION;
  private static final Path BRIDGE_MODULE = Path.of("../../storm-bridge");
  private static final String TOKEN = "a-token-for-the-shop";
  private static final String SHORT_LIVED = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  @TempDir static Path folder;
  private static Path evenkeel;

  private final List<ChildProcess> children = new ArrayList<>();

  @BeforeAll
  static void unpack() throws Exception {
    Path place = Files.createDirectory(folder.resolve("any where"));
    String archive = "../cli/target/evenkeel-" + VERSION + ".tar.gz";
    ProcessBuilder tar = new ProcessBuilder("tar", "-xzf", archive, "-C", place.toString());
    assertThat(ChildProcess.start(tar, folder).finish().status()).isZero();
    evenkeel = place.resolve("evenkeel-" + VERSION + "/bin/evenkeel");
  }

  @AfterEach
  void stop() {
    children.forEach(child -> child.process().destroyForcibly().onExit().join());
  }

  @Test
  void theDemoRunsFromTheArchiveAndGoesOnWithItsDashboard() throws Exception {
    ChildProcess demo = start(folder, evenkeel, "demo", "--seconds", 2, "--keep-running");

    String url =
        awaitText(demo, demo.err(), "until Ctrl-C")
            .replaceFirst("(?s).*dashboard is at (\\S+).*", "$1");

    assertThat(Files.readString(demo.out())).contains("times the throughput");
    awaitListed(demo, url, "demo/wordcount");
    try (InputStream script = URI.create(url + "/assets/uPlot.iife.min.js").toURL().openStream()) {
      assertThat(script).isNotEmpty();
    }
  }

  @Test
  void aProjectWithItsOwnOldJacksonRunsOnTheBridgeAndScalesOut() throws Exception {
    String url = "http://127.0.0.1:" + FreePorts.one();
    ChildProcess controller = start(folder, evenkeel, "controller", "--port", url.split(":")[2]);
    Path project = folder.resolve("shop");
    String classPath = build(project);
    awaitText(controller, controller.out(), "is up");

    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    ChildProcess shop =
        start(
            project,
            java,
            "-XX:TieredStopAtLevel=1",
            "-Djava.io.tmpdir=" + project,
            "-cp",
            classPath,
            "shop.Shop",
            url);
    awaitListed(shop, url, "shop/count");
    ChildProcess scale =
        start(folder, evenkeel, "scale", "shop/count", "--tasks=3", "--controller", url);

    assertThat(scale.finish().out()).contains("3 active tasks");
    assertThat(Files.readString(shop.out())).contains("own Jackson: 2.13").doesNotContain(TOKEN);
    assertThat(Files.readString(shop.err())).doesNotContain(TOKEN);
  }

  @Test
  void theBridgeHasSourcesAndJavadocAndNoClassOutsideItsPackage() throws IOException {
    assertThat(entries(".jar"))
        .filteredOn(name -> name.endsWith(".class"))
        .anyMatch(name -> name.endsWith("/ObjectMapper.class"))
        .allMatch(name -> name.startsWith("io/evenkeel/bridge/"));
    assertThat(entries("-sources.jar")).contains("io/evenkeel/bridge/KeyedBolt.java");
    assertThat(entries("-javadoc.jar"))
        .contains("io/evenkeel/bridge/KeyedBolt.html")
        .noneMatch(name -> name.contains("/internal/"));
  }

  private static List<String> entries(String suffix) throws IOException {
    try (ZipFile jar = new ZipFile(BRIDGE_MODULE.resolve("target/" + BRIDGE + suffix).toFile())) {
      return jar.stream().map(ZipEntry::getName).toList();
    }
  }

  /** Builds the project under {@code outside}, and gives its class path. */
  private String build(Path project) throws Exception {
    for (String file : List.of("pom.xml", "src/main/java/shop/Shop.java")) {
      copy(Path.of("src/test/resources/outside", file), project.resolve(file));
    }
    new OutsideMaven(folder)
        .run(
            project,
            "-Devenkeel.version=" + VERSION,
            "-Dstorm.version=" + System.getProperty("storm.version"),
            "-Dmdep.outputFile=classpath",
            "compile",
            "dependency:build-classpath");
    return "target/classes" + File.pathSeparator + Files.readString(project.resolve("classpath"));
  }

  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to.getParent());
    Files.copy(from, to);
  }

  private ChildProcess start(Path directory, Object... command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .directory(directory.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("EVENKEEL_TOKEN", TOKEN);
    builder.environment().put("EVENKEEL_JAVA_OPTS", SHORT_LIVED + " -Djava.io.tmpdir=" + folder);

    children.add(ChildProcess.start(builder, folder));
    return children.get(children.size() - 1);
  }

  private static String awaitText(ChildProcess child, Path stream, String text) throws IOException {
    await()
        .atMost(Duration.ofMinutes(3))
        .until(() -> !child.process().isAlive() || Files.readString(stream).contains(text));
    assertThat(Files.readString(stream)).as(Files.readString(child.err())).contains(text);
    return Files.readString(stream);
  }

  private static void awaitListed(ChildProcess topology, String url, String operator)
      throws IOException {
    Path token = Files.writeString(folder.resolve("token"), TOKEN);
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .failFast(
            () ->
                assertThat(topology.process().isAlive())
                    .as(Files.readString(topology.err()))
                    .isTrue())
        .until(
            () ->
                CliRun.run("status", operator, "--controller", url, "--token-file", token)
                    .out()
                    .contains("hottest keys"));
  }
}
