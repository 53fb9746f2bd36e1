package io.evenkeel.integration.operate;

import static io.evenkeel.integration.operate.ControllerFixture.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.serialization.DisabledJavaSerializer;
import akka.serialization.SerializationExtension;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.bench.internal.controller.SimulatedFleet;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.cli.internal.Main;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.controller.internal.node.NodeAddress;
import io.evenkeel.controller.internal.node.NodeSecurity;
import io.evenkeel.controller.internal.node.NodeSettings;
import io.evenkeel.controller.internal.node.NodeTls;
import io.evenkeel.integration.support.ChildJvm;
import io.evenkeel.integration.support.FreePorts;
import io.evenkeel.integration.support.SelfSignedKey;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster of two on loopback, with a token and TLS: one node as a command, one in this JVM. */
class AccessTest {
  private static final String TOKEN = "the-right-token";

  @TempDir static Path folder;
  private static SelfSignedKey keys;
  private static Path tokenFile;
  private static ControllerCredentials trusting;
  private static NodeAddress first;
  private static ChildJvm command;
  private static ControllerNode second;

  @BeforeAll
  static void start() throws Exception {
    keys = SelfSignedKey.in(folder, "first");
    SelfSignedKey other = SelfSignedKey.in(folder, "second");
    Path both =
        Files.writeString(
            folder.resolve("both.pem"),
            Files.readString(keys.certificate()) + Files.readString(other.certificate()));
    trusting = ControllerCredentials.NONE.trusting(both);
    tokenFile = Files.writeString(folder.resolve("token"), TOKEN + "\n");
    first = new NodeAddress("127.0.0.1", FreePorts.one());
    command =
        new ChildJvm(
            folder,
            Main.class,
            "controller",
            "--verbose",
            "--port=" + first.port(),
            "--seed-nodes=" + first,
            "--data=" + folder.resolve("data"),
            "--token-file=" + tokenFile,
            "--ca-file=" + both,
            "--tls-keystore=" + keys.store(),
            "--tls-password-file="
                + Files.writeString(folder.resolve("word"), SelfSignedKey.PASSWORD));
    command.awaitOutput("The controller is up at https://" + first);
    NodeTls tls =
        NodeTls.load(other.store(), SelfSignedKey.PASSWORD.toCharArray(), trusting.trusted());
    second =
        ControllerNode.start(
            new NodeSettings(
                new NodeAddress("127.0.0.1", FreePorts.one()),
                List.of(first),
                JournalDatabase.inMemory(),
                ConfigFactory.empty(),
                new NodeSecurity(TOKEN, tls)));
    assertThat(second.awaitJoined(Duration.ofMinutes(1))).isTrue();
  }

  @AfterAll
  static void stop() {
    second.close();
    command.close();
  }

  @Test
  void anOperatorOnOneNodesLinkIsServedByTheOther() {
    try (SimulatedFleet fleet = new SimulatedFleet(second.url(), trusting.withToken(TOKEN))) {
      fleet.add(ControllerFixture.spec("words", "count"), SimulatedOperator.keys(300), 0.9);

      until("it is listed", () -> run("status").out().contains("skewed"));
      assertThat(run("scale", "words/count", "--tasks=6").out()).contains("6 active tasks");
      assertThat(run("nodes").out()).contains(first.toString(), second.url().getAuthority());
    }
  }

  @Test
  void theTokenGuardsDataMetricsAndTheLinkAndIsNeverLogged() throws Exception {
    for (String path :
        List.of("/api/v1/topologies", "/api/v1/cluster", "/api/v1/link", "/metrics")) {
      for (String wrong :
          List.of("x", TOKEN, "Bearer ", "Bearer " + TOKEN + "x", "Bearer \"" + TOKEN)) {
        assertThat(get(path, wrong)).as(path + " with " + wrong).isEqualTo(401);
      }
    }
    assertThat(get("/metrics?token=" + TOKEN, "x")).isEqualTo(401);
    assertThat(get("/metrics", "bearer " + TOKEN)).isEqualTo(200);
    assertThat(get("/health", "x")).isEqualTo(200);
    assertThat(get("/", "x")).isEqualTo(200);
    assertThat(command.output()).doesNotContain(TOKEN, SelfSignedKey.PASSWORD);
  }

  @Test
  void aCommandSaysWhichCredentialItLacks() {
    CliRun.run("status", "--controller=https://" + first, "--ca-file", keys.certificate())
        .assertRefused("EVENKEEL_TOKEN");
    assertThat(CliRun.run("status", "--controller=https://" + first).err())
        .hasLineCount(1)
        .contains("EVENKEEL_CA_FILE");
    CliRun inUrl = CliRun.run("status", "--controller=https://me:" + TOKEN + "@" + first);
    inUrl.assertRefused("EVENKEEL_TOKEN");
    assertThat(inUrl.err()).doesNotContain(TOKEN);
  }

  @Test
  void theClustersPortTakesNoPeerWithoutATrustedKey() throws Exception {
    SSLContext withoutKey = trusting.client().build().sslContext();
    try (SSLSocket socket =
        (SSLSocket) withoutKey.getSocketFactory().createSocket(first.host(), first.clusterPort())) {
      // In this version the client learns the verdict within the handshake.
      socket.setEnabledProtocols(new String[] {"TLSv1.2"});

      assertThatThrownBy(socket::startHandshake).isInstanceOf(IOException.class);
    }
  }

  @Test
  void nodesDoNotTakeJavaSerialization() {
    assertThat(SerializationExtension.get(second.system()).findSerializerFor(new Date(0)))
        .isInstanceOf(DisabledJavaSerializer.class);
  }

  @Test
  void beyondLoopbackAControllerThatWouldBeOpenDoesNotStart() {
    // The settings alone, so that nothing is bound even if the check were to fail.
    NodeAddress outside = new NodeAddress("192.0.2.1", 7420);
    NodeAddress anywhere = new NodeAddress("0.0.0.0", 7420);
    NodeSecurity token = new NodeSecurity(TOKEN, null);

    assertThatThrownBy(() -> settings(anywhere, List.of(), NodeSecurity.OPEN))
        .hasMessageContaining("needs a token");
    assertThatThrownBy(() -> settings(outside, List.of(outside), token))
        .hasMessageContaining("--tls-keystore");
    assertThatThrownBy(
            () -> settings(anywhere, List.of(outside), new NodeSecurity(TOKEN, keys.tls())))
        .hasMessageContaining("by which the others know it");
    NodeAddress local = new NodeAddress("127.0.0.1", 7420);
    assertThatThrownBy(() -> bound(local, anywhere, NodeSecurity.OPEN))
        .hasMessageContaining("0.0.0.0 is not a loopback");
    assertThatThrownBy(() -> bound(outside, local, NodeSecurity.OPEN))
        .hasMessageContaining("needs a token");
    assertThatThrownBy(() -> bound(local, anywhere, token)).hasMessageContaining("--tls-keystore");
    assertThat(bound(outside, anywhere, new NodeSecurity(TOKEN, keys.tls())).address())
        .isEqualTo(outside);
    assertThat(settings(anywhere, List.of(), token).toString()).doesNotContain(TOKEN);
    CliRun.run("controller", "--tls-keystore", keys.store(), "--tls-password-file", tokenFile)
        .assertRefused("first.p12", "password");
  }

  private static NodeSettings settings(
      NodeAddress address, List<NodeAddress> seeds, NodeSecurity access) {
    return new NodeSettings(
        address, seeds, JournalDatabase.inMemory(), ConfigFactory.empty(), access);
  }

  private static NodeSettings bound(
      NodeAddress address, NodeAddress listening, NodeSecurity access) {
    return new NodeSettings(
        address,
        listening,
        List.of(address),
        JournalDatabase.inMemory(),
        ConfigFactory.empty(),
        access);
  }

  private static int get(String path, String authorization) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("https://" + first + path))
            .header("Authorization", authorization)
            .build();
    return trusting
        .client()
        .build()
        .send(request, HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static CliRun run(String... args) {
    List<String> all = new ArrayList<>(List.of(args));
    all.add("--controller=https://" + first);
    all.addAll(List.of("--token-file=" + tokenFile, "--ca-file=" + keys.certificate()));
    return CliRun.run(all.toArray());
  }
}
