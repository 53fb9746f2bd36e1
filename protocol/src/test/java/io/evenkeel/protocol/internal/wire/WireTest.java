package io.evenkeel.protocol.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Protocol1;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WireTest {
  private static final Attempt ATTEMPT = new Attempt(3, 9);
  private static final KeyMove MOVE = new KeyMove(Key.of(List.of("a", 1)), 0, 1);
  private static final Routing ROUTING = Routing.initial(2).after(List.of(MOVE), List.of());
  private static final KeyVector VECTOR = new KeyVector(1, 0, 0, 4, 8, 2);
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 2, 1, OperatorSettings.DEFAULTS);

  private static final List<Object> MESSAGES =
      List.of(
          new ToCoordinator.Heartbeat(
              SPEC,
              new WorkerRoles(List.of(0), List.of(1), true),
              5,
              new WorkerProgress(3, 9, true),
              2),
          new ToCoordinator.RoutingCopy(ROUTING),
          new ToCoordinator.Reported(
              3,
              new LoadReport(
                  0,
                  new TaskActivity(7, 1, 2, 0.5),
                  1,
                  List.of(new KeyLoad(MOVE.key(), 1, 0, 2, 3)),
                  List.of(new KeyVector(0, 0, 0, 4, 8, 2)),
                  List.of(new BucketLoad(5, 8, 16))),
              4),
          new ToCoordinator.Named(1, 0, List.of(new PlannedKey(MOVE, 1, 2))),
          new Protocol1.Paused(ATTEMPT, 0),
          new Protocol1.Draining(ATTEMPT, 0, 10),
          new ToCoordinator.Ack(ATTEMPT, 1, 2, 3),
          new ToCoordinator.Failed(ATTEMPT, 1, "why"),
          new Protocol1.Chunk(ATTEMPT, 0, 1, 2, "PARCEL", new byte[] {1, 2}),
          new Protocol1.ChunkAck(ATTEMPT, 0, 1, 3),
          new Protocol1.Wake(4),
          new ToCoordinator.Working(ATTEMPT, 1),
          new ToCoordinator.Copied(ATTEMPT, 1),
          new ToCoordinator.Frozen(ATTEMPT, 1),
          new ToCoordinator.Backlogged(1, 30, true),
          new MarkersWanted(1),
          new TaskFlag(1, TaskFlag.Kind.STALLED, 7),
          new MeasureNow(4, 200),
          new ToWorker.Copy(new Batch(ATTEMPT, List.of(MOVE), List.of())),
          new UseAlgorithm(Algorithm.MIXED),
          new ToWorker.Announce(),
          new ToWorker.RollCall(),
          new ToWorker.SendRouting(),
          new ToWorker.Sync(ROUTING, 9),
          new ToWorker.Pause(new Batch(ATTEMPT, List.of(MOVE), List.of(new BucketMove(1, 0, 1)))),
          new ToWorker.Resume(ATTEMPT),
          new ToWorker.Abort(ATTEMPT),
          new NameKeys(1, 0, 7, 4, List.of(VECTOR)));

  @ParameterizedTest
  @ValueSource(classes = {ToCoordinator.class, ToWorker.class})
  void everyMessageSurvivesTheWire(Class<?> direction) {
    List<Object> messages = MESSAGES.stream().filter(direction::isInstance).toList();

    assertThat(messages.stream().<Class<?>>map(Object::getClass))
        .containsExactlyInAnyOrder(direction.getPermittedSubclasses());
    for (Object message : messages) {
      assertThat((Object) WireCodec.decode(WireCodec.encode(message), direction))
          .usingRecursiveComparison()
          .withStrictTypeChecking()
          .withEqualsForType(Routing::equals, Routing.class)
          .ignoringFieldsOfTypes(List.class)
          .isEqualTo(message);
      assertThat(WireCodec.encode(WireCodec.decode(WireCodec.encode(message), direction)))
          .isEqualTo(WireCodec.encode(message));
    }
  }

  @Test
  void whatAWorkerOfProtocol1SendsMeansWhatItDid() throws IOException {
    List<byte[]> samples = released("worker");

    assertThat(samples).hasSize(11);
    for (byte[] sample : samples) {
      ToCoordinator message = WireCodec.decode(sample, ToCoordinator.class);
      assertHasAll(tree(WireCodec.encode(message)), tree(sample));
      if (message instanceof ToCoordinator.Heartbeat heartbeat) {
        assertThat(heartbeat.protocol()).isOne();
      }
    }
  }

  @Test
  void whatAWorkerOfProtocol1IsSentHasTheNamesAndFieldsThatItKnows() throws IOException {
    List<byte[]> samples = released("controller");

    assertThat(samples).hasSize(12);
    for (byte[] sample : samples) {
      Class<?> type = WireCodec.decode(sample, CoordinatorDirective.class).message().getClass();
      ToWorker today =
          (ToWorker) MESSAGES.stream().filter(type::isInstance).findFirst().orElseThrow();
      assertHasAll(tree(WireCodec.encode(new CoordinatorDirective(5, today))), tree(sample));
    }
  }

  @Test
  void controllerUrlsAreReadAsPeopleWriteThem() {
    assertThat(ControllerUrls.parse("a:1, https://b/").stream().map(ControllerUrls::link))
        .containsExactly(URI.create("ws://a:1/api/v1/link"), URI.create("wss://b/api/v1/link"));
    assertThatThrownBy(() -> ControllerUrls.parse("http://a,ftp://b"))
        .hasMessageContaining("'ftp://b' is not a controller's URL");
  }

  /**
   * What the code of protocol 1 made of {@link #MESSAGES}. A line has the sender, the name and the
   * bytes.
   */
  private static List<byte[]> released(String sender) throws IOException {
    try (InputStream in = WireTest.class.getResourceAsStream("/link-protocol-1.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.split(" "))
          .filter(words -> words[0].equals(sender))
          .map(words -> Base64.getDecoder().decode(words[2]))
          .toList();
    }
  }

  private static JsonNode tree(byte[] bytes) {
    return WireCodec.decode(bytes, JsonNode.class);
  }

  /** Fields may be added, since both ends skip those that they do not know. */
  private static void assertHasAll(JsonNode today, JsonNode released) {
    if (released.isObject()) {
      for (Map.Entry<String, JsonNode> field : released.properties()) {
        assertThat(today.has(field.getKey())).as("%s in %s", field.getKey(), today).isTrue();
        assertHasAll(today.get(field.getKey()), field.getValue());
      }
    } else {
      assertThat(today).isEqualTo(released);
    }
  }
}
