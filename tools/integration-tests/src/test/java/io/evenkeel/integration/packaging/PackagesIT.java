package io.evenkeel.integration.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.evenkeel.cli.internal.ChildProcess;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.integration.support.StoppablePostgres;
import io.evenkeel.integration.support.SystemTool;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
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
  private static final Path CONTROLLER_ARCHIVE =
      Path.of("../operate/target/evenkeel-controller-" + VERSION + ".tar.gz");
  private static final String UNIT = "deploy/evenkeel-controller.service";
  private static final String TOKEN = "a-token-for-the-shop";
  private static final String SHORT_LIVED = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  @TempDir static Path folder;
  private static Path evenkeel;
  private static Path controllerHome;

  private final List<ChildProcess> children = new ArrayList<>();

  @BeforeAll
  static void unpack() throws Exception {
    Files.createDirectory(folder.resolve("any where"));
    evenkeel =
        unpack(Path.of("../cli/target/evenkeel-" + VERSION + ".tar.gz")).resolve("bin/evenkeel");
    controllerHome = unpack(CONTROLLER_ARCHIVE);
  }

  private static Path unpack(Path archive) throws Exception {
    Path place = folder.resolve("any where");
    ProcessBuilder tar =
        new ProcessBuilder("tar", "-xzf", archive.toString(), "-C", place.toString());
    assertThat(ChildProcess.start(tar, folder).finish().status()).isZero();
    return place.resolve(archive.getFileName().toString().replace(".tar.gz", ""));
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
    Path small = controllerHome.resolve("bin/evenkeel");
    ChildProcess controller = start(folder, small, "controller", "--port", url.split(":")[2]);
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
        start(folder, small, "scale", "shop/count", "--tasks=3", "--controller", url);

    assertThat(scale.finish().out()).contains("3 active tasks");
    assertThat(Files.readString(shop.out())).contains("own Jackson: 2.13").doesNotContain(TOKEN);
    assertThat(Files.readString(shop.err())).doesNotContain(TOKEN);
    String log = Files.readString(controller.err()).replaceFirst("(?s).*logging to (\\S+).*", "$1");
    assertThat(Path.of(log)).content().contains("Starting as");
  }

  @Test
  void theControllersArchiveIsSmallAndSystemdAcceptsItsUnit() throws Exception {
    assertThat(Files.size(CONTROLLER_ARCHIVE)).isLessThan(70_000_000);

    CliRun verified =
        SystemTool.run(
            folder,
            "systemd-analyze",
            "verify",
            Files.copy(controllerHome.resolve(UNIT), folder.resolve("evenkeel-controller.service"))
                .toString());

    assertThat(verified.status()).as(verified.err()).isZero();
    assertThat(verified.err()).as("settings that it would ignore").doesNotContain("evenkeel");
  }

  @Test
  void theUnitsCommandRunsANodeThatBindsElsewhereAndSaysWhenItsDatabaseGoes() throws Exception {
    List<NodeAddress> ports = FreePorts.free(2);
    NodeAddress bound = ports.get(0);
    NodeAddress advertised = new NodeAddress("127.0.0.2", ports.get(1).port());
    try (StoppablePostgres postgres = new StoppablePostgres()) {
      Path config =
          Files.writeString(
              folder.resolve("controller.conf"),
              Files.readString(controllerHome.resolve("deploy/controller.conf"))
                  + "host = %s\nport = %d\nseed-nodes = %s\ndatabase = %s\n"
                      .formatted(advertised.host(), advertised.port(), advertised, postgres.url()));
      Stream<String> command =
          Arrays.stream(unitSetting("ExecStart").split(" "))
              .map(
                  word ->
                      word.replace("${EVENKEEL_HOME}", controllerHome.toString())
                          .replace("/etc/evenkeel/controller.conf", config.toString()));
      ChildProcess node =
          start(
              folder, Stream.concat(Stream.of("env", "EVENKEEL_BIND=" + bound), command).toArray());
      awaitText(node, node.out(), "is up at http://" + advertised);
      new Socket(bound.host(), bound.clusterPort()).close();

      postgres.stop();
      awaitText(node, node.err(), "the journal's database at jdbc:postgresql:");
      assertThat(
              start(folder, controllerHome.resolve("bin/evenkeel"), "nodes", "--controller", bound)
                  .finish()
                  .out())
          .contains("is unavailable")
          .containsPattern(advertised + " +up");
      try (InputStream metrics = authorised("http://" + bound + "/metrics")) {
        assertThat(new String(metrics.readAllBytes(), UTF_8)).contains("evenkeel_journal_up 0.0");
      }
      node.process().destroy();

      CliRun ended = node.finish();
      assertThat(ended.status()).hasToString(unitSetting("SuccessExitStatus"));
      assertThat(ended.out()).contains("INFO").doesNotContain(StoppablePostgres.PASSWORD);
      assertThat(ended.err())
          .contains("logging to stdout")
          .doesNotContain(StoppablePostgres.PASSWORD);
    }
  }

  private static String unitSetting(String name) throws IOException {
    return Files.readString(controllerHome.resolve(UNIT))
        .replaceFirst("(?s).*\n" + name + "=([^\n]*).*", "$1");
  }

  private static InputStream authorised(String url) throws IOException {
    URLConnection connection = URI.create(url).toURL().openConnection();
    connection.setRequestProperty("Authorization", "Bearer " + TOKEN);
    return connection.getInputStream();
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
