package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What users ask of a running operator, through its coordinator. */
class OperatingTest {
  private static final Fields KEY = new Fields("key");

  private final TopologyFixture rig = new TopologyFixture();
  private final TopologyProbe probe = rig.probe;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void scalingOutAndBackInUnderLoadKeepsCountsAndOrder() {
    rig.builder.setSpout("load", new LoadSpout(), 2);
    rig.builder
        .setBolt("count", new WitnessBolt(), 5, TopologyFixture.MANUAL.activeTasks(2))
        .fieldsGrouping("load", KEY);
    rig.conf.setNumWorkers(2);
    rig.submit();
    rig.churn(2, Map.of("count", LoadSpout.KEYS));
    awaitKeysOn(0, 1);

    assertThat(refusal((actors, id) -> actors.scale(id, 6))).contains("only 5 tasks", "submit");
    assertThat(refusal((actors, id) -> actors.scale(id, 0))).contains("at least 1", "kill");
    Preview preview = rig.ask("count", (actors, id) -> actors.previewScale(id, 5));
    assertThat(preview.buckets()).isBetween(Buckets.COUNT / 2, Buckets.COUNT * 2 / 3);
    assertThat(rig.status("count").tasks()).isEqualTo(2);

    scale(5);
    awaitKeysOn(0, 1, 2, 3, 4);
    rig.churn(2, Map.of("count", LoadSpout.KEYS));
    rig.ask("count", (actors, id) -> actors.scale(id, 1));
    scale(3);
    awaitKeysOn(0, 1, 2);
    rig.drain(2, "count");

    assertThat(rig.status("count").aborts()).isZero();
    assertThat(rig.finalCounts("count", 5)).isEqualTo(probe.emittedCounts());
    assertThat(probe.failed).isEmpty();
    assertThat(probe.violations).isEmpty();
  }

  @Test
  void aScalingWaitsForTheBatchInFlightAndCancellingEndsBoth() {
    String moving = TopologyFixture.keyOn(0, 2, "moving");
    Balancing patient =
        TopologyFixture.MANUAL.activeTasks(2).migrationTimeout(Duration.ofMinutes(1));
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("count", new StallingBolt(), 3, patient).fieldsGrouping("script", KEY);
    rig.submit();
    rig.send("count", moving);
    rig.stallInCopy("count", moving, 1);
    assertThat(rig.status("count").work().session()).isEqualTo(MigrationSession.Phase.COPYING);
    rig.send("count", moving);
    rig.advanceToPause();
    TopologyFixture.until(
        "the loser has paused",
        () -> rig.status("count").work().session() != MigrationSession.Phase.PAUSING);

    rig.ask("count", (actors, id) -> actors.scale(id, 3));
    OperatorStatus.Work waiting = rig.status("count").work();
    rig.ask("count", ClusterActors::cancel);
    rig.send("count", moving);

    assertThat(waiting.scalingTo()).isEqualTo(3);
    assertThat(waiting.session()).isEqualTo(MigrationSession.Phase.MIGRATING);
    assertThat(rig.status("count").work().scalingTo()).isNull();
    assertThat(rig.status("count").tasks()).isEqualTo(2);
    assertThat(rig.ask("count", ClusterActors::history))
        .extracting(MigrationRecord::abortCause)
        .containsExactly("it was cancelled");
    assertThat(rig.ask("count", (actors, id) -> actors.locate(id, Key.of(moving))).task()).isZero();
  }

  @Test
  void anObservedOperatorIsPlannedForButMovesOnlyOnceItsModeAllows() {
    rig.builder.setSpout("load", new LoadSpout());
    rig.builder
        .setBolt("count", new OnTaskZero(), 2, TopologyFixture.MANUAL)
        .fieldsGrouping("load", KEY);
    rig.submit();

    retune(new LiveSettings.Change(0.2, Algorithm.MIXED, null, null, LiveSettings.Mode.OBSERVE));
    TopologyFixture.until(
        "it has a plan", () -> rig.status("count").reason().contains("would migrate"));
    assertThat(refusal(ClusterActors::rebalance)).contains("only being observed");
    Preview preview = rig.ask("count", ClusterActors::previewRebalance);
    assertThat(preview.imbalanceBefore()).isEqualTo(2);
    assertThat(preview.imbalance()).isLessThanOrEqualTo(1.2);
    assertThat(preview.movedState()).isBetween(1L, preview.totalState());
    assertThat(rig.status("count").commits()).isZero();

    retune(new LiveSettings.Change(null, null, null, null, LiveSettings.Mode.AUTOMATIC));
    TopologyFixture.until("it has migrated", () -> rig.status("count").commits() > 0);
    assertThat(rig.status("count").settings().plan().tolerance()).isEqualTo(0.2);
    assertThat(rig.ask("count", (actors, id) -> actors.table(id, 0, 1)).entries()).hasSize(1);
  }

  @Test
  void noBatchShipsMoreStateThanMaxBatchBytes() {
    long limit = 3 * Laden.BYTES + Laden.BYTES / 2;
    Balancing bounded = TopologyFixture.MANUAL.maxBatchLoad(1).maxBatchBytes(limit);
    rig.builder.setSpout("script", new ScriptSpout());
    rig.builder.setBolt("count", new Laden(), 2, bounded).fieldsGrouping("script", KEY);
    rig.submit();
    int keys = 12;
    for (int key = 0; key < keys; key++) {
      rig.send("count", TopologyFixture.keyOn(1, 2, key + "-"));
    }
    TopologyFixture.until(
        "the state is reported",
        () ->
            rig.ask("count", (actors, id) -> actors.previewScale(id, 1)).movedState()
                >= keys * Laden.BYTES);

    scale(1);

    assertThat(rig.status("count").movedKeys()).isEqualTo(keys);
    assertThat(rig.ask("count", ClusterActors::history))
        .extracting(MigrationRecord::bytes)
        .allMatch(bytes -> bytes <= limit)
        .anyMatch(bytes -> bytes > limit - Laden.BYTES);
  }

  private void scale(int tasks) {
    rig.ask("count", (actors, id) -> actors.scale(id, tasks));
    rig.awaitIdle("count");
    assertThat(rig.status("count").tasks()).isEqualTo(tasks);
  }

  private void retune(LiveSettings.Change change) {
    rig.ask("count", (actors, id) -> actors.retune(id, change));
  }

  private void awaitKeysOn(Object... tasks) {
    TopologyFixture.until(
        "the keys are on " + List.of(tasks),
        () -> Set.copyOf(probe.notes("count task").values()).equals(Set.of(tasks)));
  }

  private String refusal(BiFunction<ClusterActors, OperatorId, CompletionStage<?>> request) {
    return rig.ask(
        "count",
        (actors, id) -> request.apply(actors, id).handle((granted, why) -> why.getMessage()));
  }

  /** Each key's state is a little over {@link #BYTES}. */
  private static final class Laden extends WitnessBolt {
    static final int BYTES = 10_000;

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      state.getOrCreate(Seen::new).cargo = new byte[BYTES];
      super.execute(input, state, collector);
    }
  }

  /** Busy, and all its cost is in the keys that hash to the first task. */
  private static final class OnTaskZero extends WitnessBolt {
    private static final Routing HASH = Routing.initial(2);

    @Override
    public void execute(Tuple input, KeyedState<Seen> state, BasicOutputCollector collector) {
      LockSupport.parkNanos(500_000);
      super.execute(input, state, collector);
    }

    @Override
    public double cost(Tuple input, long nanos) {
      return 1 - HASH.taskOf(Key.of(input.getValue(0)));
    }
  }
}
