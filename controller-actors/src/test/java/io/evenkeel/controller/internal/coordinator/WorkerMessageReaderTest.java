package io.evenkeel.controller.internal.coordinator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Protocol1;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class WorkerMessageReaderTest {
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("t", "o", "r"), 2, 1, OperatorSettings.DEFAULTS);
  private static final KeyMove MOVE =
      new KeyMove(Key.of(List.of("a", 1, new BigDecimal("0.1"), new byte[] {1})), 0, 1);
  private static final List<ToCoordinator> MESSAGES =
      List.of(
          heartbeat(5, List.of(0, 1)),
          new ToCoordinator.RoutingCopy(Routing.initial(2).after(List.of(MOVE), List.of())),
          new ToCoordinator.Named(1, 0, List.of(new PlannedKey(MOVE, 1, 2))),
          new ToCoordinator.Reported(0, report(0, 4, 8, 2), 0));
  private static final double[] AMOUNTS = {
    0, Double.MIN_VALUE, 1e-30, 1, 7, 1e30, 1e100, -1, Double.NaN, Double.POSITIVE_INFINITY
  };

  @Property(seed = "1", tries = 3000)
  void damagedBytesAreDecodedOrRefusedAsMalformed(@ForAll Random random) {
    byte[] bytes = damaged(WireCodec.encode(MESSAGES.get(random.nextInt(MESSAGES.size()))), random);
    byte[] frame = damaged(WireCodec.encode(frame(bytes)), random);

    for (Throwable failure :
        Arrays.asList(
            catchThrowable(() -> WireCodec.decode(bytes, ToCoordinator.class)),
            catchThrowable(() -> WireCodec.decodeFrames(frame)))) {
      if (failure != null) {
        assertThat(failure).isInstanceOf(IllegalArgumentException.class);
      }
    }
  }

  @Property(seed = "1", tries = 500)
  void anyReportThatIsLetInCanBePlannedOn(@ForAll Algorithm algorithm, @ForAll Random random) {
    double cost = AMOUNTS[random.nextInt(AMOUNTS.length)];
    double state = AMOUNTS[random.nextInt(AMOUNTS.length)];
    int count = List.of(0, 1, 50, 1 << 29, Integer.MAX_VALUE).get(random.nextInt(5));

    Optional<ToCoordinator> read =
        read(new ToCoordinator.Reported(0, report(0, cost, state, count), 0));

    if (read.orElse(null) instanceof ToCoordinator.Reported reported) {
      List<LoadReport> reports = List.of(reported.report(), report(1, 1, 1, 1));
      PlanSettings settings = PlanSettings.DEFAULTS.withAlgorithm(algorithm);
      assertThat(RebalancePolicy.decide(reports, settings, random.nextBoolean()).plan().imbalance())
          .isFinite();
    }
  }

  @Example
  void soundMessagesPassAndThoseThatNoWorkerCouldMeanAreDropped() {
    assertThat(MESSAGES).allMatch(message -> read(message).isPresent());
    assertThat(
            List.of(
                heartbeat(Long.MAX_VALUE, List.of(0)),
                heartbeat(5, List.of(0, 0)),
                heartbeat(5, Arrays.asList(0, null)),
                new ToCoordinator.RoutingCopy(Routing.initial(3)),
                new ToCoordinator.Named(1, 0, Arrays.asList((PlannedKey) null)),
                new Protocol1.Paused(null, 0),
                new ToCoordinator.Frozen(null, 0),
                new ToCoordinator.Copied(null, 0),
                new ToCoordinator.Working(null, 0),
                new ToCoordinator.Reported(0, report(2, 1, 1, 1), 0),
                new ToCoordinator.Reported(0, report(0, Double.NaN, 1, 1), 0)))
        .allMatch(message -> read(message).isEmpty());
  }

  @Example
  void aHugeDecimalKeyIsRefusedBeforeItIsWorkedOn() {
    ByteSink bytes = new ByteSink();
    bytes.writeByte(Key.of(new BigDecimal("0.1")).toBytes()[0]);
    bytes.writeInt(0);
    bytes.writeBlock(BigInteger.TEN.pow(100_000).toByteArray());

    assertThatThrownBy(() -> Key.fromBytes(bytes.toBytes())).hasMessageContaining("8192 bits");
  }

  private static byte[] damaged(byte[] sound, Random random) {
    byte[] bytes = sound.clone();
    for (int left = random.nextInt(4); left >= 0; left--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    return random.nextInt(5) == 0 ? Arrays.copyOf(bytes, 1 + random.nextInt(bytes.length)) : bytes;
  }

  private static Optional<ToCoordinator> read(Object message) {
    return new WorkerMessageReader(SPEC.id().address())
        .read(frame(WireCodec.encode(message)), SPEC);
  }

  private static Frame frame(byte[] bytes) {
    return new Frame(SPEC.id().address(), 1, new Fragment(0, 0, 1, bytes));
  }

  private static ToCoordinator heartbeat(long term, List<Integer> tasks) {
    return new ToCoordinator.Heartbeat(
        SPEC, new WorkerRoles(List.of(0), tasks, false), term, new WorkerProgress(3, 9, true), 2);
  }

  private static LoadReport report(int task, double cost, double state, int count) {
    return new LoadReport(
        task,
        new TaskActivity(7, 1, 2, 0.5),
        1,
        List.of(new KeyLoad(Key.of("key" + task), task, task, cost, state)),
        List.of(new KeyVector(task, task, task, cost, state, count)),
        List.of(new BucketLoad(5 + task, cost, state)));
  }
}
